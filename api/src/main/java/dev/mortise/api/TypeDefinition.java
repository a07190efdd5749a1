package dev.mortise.api;

import dev.mortise.api.value.PluginType;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A value type that is being defined. Set its callbacks during {@link Plugin#configure}, and keep
 * it to wrap and unwrap objects. Only the host implements this.
 *
 * @param <T> the class of the object inside its values
 */
public interface TypeDefinition<T> extends PluginType<T> {
  /**
   * Sets how values are read from text, on the command line too. The parser should throw for bad
   * text.
   */
  TypeDefinition<T> parser(Function<String, T> parser);

  /** Sets how values are printed. The default is the object's {@code toString}. */
  TypeDefinition<T> printer(Function<T, String> printer);

  /**
   * Sets how {@link dev.mortise.api.value.Value#copy} copies the object. Without a copier, that
   * method throws.
   */
  TypeDefinition<T> copier(UnaryOperator<T> copier);

  /** Sets how values are ordered, and which are equal. */
  TypeDefinition<T> comparator(Comparator<? super T> comparator);
}
