package dev.mortise.api.value;

/**
 * A plugin's object under a declared type. Unlike a value it has identity and may change. Read the
 * inside with {@link #as}. Only the host implements this.
 *
 * <p>The type's delete callback runs exactly once: at {@link #release}, else when the structure has
 * become unreachable, else when its plugin stops. Keep the structure, not just its inside, for as
 * long as you use the inside.
 */
public non-sealed interface Structure extends Parameter {
  /** Returns the declared type. */
  StructureType<?> type();

  /**
   * Returns a new structure around a copy of the inside; raises FAILURE if the type has no copier.
   */
  Structure copy();

  /** Deletes the structure now, on this thread. Later calls do nothing. */
  void release();
}
