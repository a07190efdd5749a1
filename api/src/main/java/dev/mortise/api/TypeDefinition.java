package dev.mortise.api;

import dev.mortise.api.value.PluginType;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A value type whose callbacks {@code configure} can still set. Only the host implements this.
 *
 * @param <T> the class of the object inside its values
 */
public interface TypeDefinition<T> extends PluginType<T> {
  /** Lets values be read from text, on the command line too. The parser throws for bad text. */
  TypeDefinition<T> parser(Function<String, T> parser);

  /** Prints values; the default is the object's {@code toString}. */
  TypeDefinition<T> printer(Function<T, String> printer);

  /** Lets values be copied. */
  TypeDefinition<T> copier(UnaryOperator<T> copier);

  /** Orders values, and decides which are equal. */
  TypeDefinition<T> comparator(Comparator<? super T> comparator);
}
