package dev.mortise.api.event;

import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Variable;

/**
 * A sender or receiver of events. It has a separate mailbox in each {@link EventQueue} that it
 * joins. Only the host implements this.
 */
public interface Address extends Variable {
  /** Returns whether the address was made with an owner. */
  boolean hasOwner();

  /**
   * Returns the object that was given to {@code Context.newAddress}.
   *
   * @throws PluginException FAILURE if the address has no owner
   */
  Structure owner();
}
