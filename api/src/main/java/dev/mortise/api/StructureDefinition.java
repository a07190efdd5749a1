package dev.mortise.api;

import dev.mortise.api.value.StructureType;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A structure type whose callbacks {@code configure} can still set. Only the host implements this.
 *
 * @param <T> the class of the object inside its structures
 */
public interface StructureDefinition<T> extends StructureType<T> {
  /** Lets structures be copied. */
  StructureDefinition<T> copier(UnaryOperator<T> copier);

  /**
   * Frees what a structure holds. Runs exactly once for each non-null structure, on the thread that
   * releases it or on one of the host's.
   */
  StructureDefinition<T> deleter(Consumer<? super T> deleter);
}
