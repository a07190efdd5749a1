package dev.mortise.api.event;

import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Variable;

/**
 * A sender or receiver of events. It has a separate box in each queue that it joins. Only the host
 * implements this.
 */
public interface Address extends Variable {
  /** Returns whether the address was made with an owner. */
  boolean hasOwner();

  /** Returns the owner; raises FAILURE if there is none. */
  Structure owner();
}
