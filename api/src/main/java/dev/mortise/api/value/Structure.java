package dev.mortise.api.value;

/**
 * A reference to a plugin's mutable object or resource, such as a database cursor, that other
 * plugins can hold and pass back. Unlike a value it has identity. Read the object with {@link #as}.
 * Only the host implements this.
 *
 * <p>The type's deleter runs exactly once: at {@link #release}, or else when the structure becomes
 * unreachable, or else when its plugin stops. So keep a reference to the structure for as long as
 * you use its object.
 */
public non-sealed interface Structure extends Parameter {
  /** Returns the declared type. */
  StructureType<?> type();

  /**
   * Returns a new structure around a copy of the object.
   *
   * @throws PluginException FAILURE if the type has no copier
   */
  Structure copy();

  /** Runs the type's deleter now, on this thread. Later calls do nothing. */
  void release();
}
