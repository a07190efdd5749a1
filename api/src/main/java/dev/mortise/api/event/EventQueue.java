package dev.mortise.api.event;

import dev.mortise.api.function.Caller;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Variable;
import java.time.Duration;
import java.util.Optional;

/**
 * Carries events between addresses, first in and first out for each destination. Only waits need a
 * kernel; the rest works from any thread. An origin or destination that has not joined, and a
 * payload that is no value or structure, are FAILURE. Only the host implements this.
 */
public interface EventQueue extends Variable {
  /** Gives an address a box here. Joining again changes nothing. */
  void join(Address address);

  /**
   * Discards an address's box with its events, and ends the waits on it. Does nothing if it has not
   * joined.
   */
  void leave(Address address);

  /** Sends an event; raises FAILURE if the destination's box is full. */
  void push(Address destination, Address origin, Parameter payload);

  /** Describes a push that waits for room in a full box. Its result is the event. */
  Awaitable<Event> pushWhenRoom(Address destination, Address origin, Parameter payload);

  /** Sends an event to every address, the origin too; if a box is full, to none, with FAILURE. */
  void broadcast(Address origin, Parameter payload);

  /**
   * Waits for an event. The result is empty if the address left meanwhile, or if a notification
   * that the process accepts came first. Raises FAILURE outside a kernel.
   */
  Optional<Event> pull(Caller caller, Address destination, Wait wait);

  /**
   * As {@link #pull}, but also empty after a timeout on the scheduler's clock. A negative timeout
   * is FAILURE. A hard check with timeout zero takes a waiting event without giving up the turn.
   * This too needs a kernel.
   */
  Optional<Event> check(Caller caller, Address destination, Duration timeout, Wait wait);

  /** Describes a {@link #pull}, for a stepped kernel or an application. */
  Awaitable<Optional<Event>> next(Address destination);

  /** Describes a {@link #check}, for a stepped kernel or an application. */
  Awaitable<Optional<Event>> next(Address destination, Duration timeout);
}
