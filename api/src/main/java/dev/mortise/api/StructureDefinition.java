package dev.mortise.api;

import dev.mortise.api.value.StructureType;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A structure type that is being defined. Set its callbacks during {@link Plugin#configure}, and
 * keep it to wrap and unwrap objects. Only the host implements this.
 *
 * @param <T> the class of the object inside its structures
 */
public interface StructureDefinition<T> extends StructureType<T> {
  /**
   * Sets how {@link dev.mortise.api.value.Structure#copy} copies the object. Without a copier, that
   * method throws.
   */
  StructureDefinition<T> copier(UnaryOperator<T> copier);

  /**
   * Sets how to free what a structure holds. The host calls the deleter exactly once for each
   * non-null structure, on the thread that releases it or on one of its own.
   */
  StructureDefinition<T> deleter(Consumer<? super T> deleter);
}
