package dev.mortise.api.event;

import dev.mortise.api.function.Caller;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Variable;
import java.time.Duration;
import java.util.Optional;

/**
 * Carries events between addresses. Each address that joins gets a mailbox, which delivers events
 * in the order in which they were sent. Only the host implements this.
 *
 * <pre>{@code
 * EventQueue queue = context.eventQueue("orders");
 * Address inbox = context.address("shipping.inbox");
 * queue.join(inbox);
 * context.spawn("worker", process -> {
 *   while (true) {
 *     Event event = queue.pull(process, inbox, Wait.SOFT).orElseThrow();
 *     System.out.println("shipping " + event.payload());
 *   }
 * });
 * queue.push(inbox, inbox, Value.of("order 7"));
 * }</pre>
 *
 * <p>Only a {@linkplain dev.mortise.api.process process} can wait for an event. Everything else
 * works from any thread. Both the sender and the receiver must have joined, and a payload must be a
 * value or a structure.
 */
public interface EventQueue extends Variable {
  /** Gives an address a mailbox in this queue. Joining again changes nothing. */
  void join(Address address);

  /**
   * Discards an address's mailbox with its events, and ends the waits on it. Does nothing if the
   * address has not joined.
   */
  void leave(Address address);

  /**
   * Sends an event, without waiting.
   *
   * @throws PluginException FAILURE if an address has not joined, the payload is no value or
   *     structure, or the destination's mailbox is full
   */
  void push(Address destination, Address origin, Parameter payload);

  /**
   * Returns a {@link #push} as something to await. If the mailbox is full, it waits for room. Its
   * result is the event.
   *
   * @throws PluginException FAILURE if the payload is no value or structure. The wait itself fails
   *     if an address has not joined, or the destination leaves.
   */
  Awaitable<Event> pushWhenRoom(Address destination, Address origin, Parameter payload);

  /**
   * Sends an event to every address that has joined, the origin included.
   *
   * @throws PluginException FAILURE if the origin has not joined, the payload is no value or
   *     structure, or any mailbox is full. No address gets the event then.
   */
  void broadcast(Address origin, Parameter payload);

  /**
   * Waits for the next event of an address, and takes it.
   *
   * @param caller the context at hand; it has no effect, as {@link Caller} explains
   * @return the event; empty if the address left meanwhile, or if the process accepts notifications
   *     and one came first
   * @throws PluginException FAILURE outside a process, for a soft wait in a stepped kernel, or if
   *     the address has not joined
   */
  Optional<Event> pull(Caller caller, Address destination, Wait wait);

  /**
   * Waits like {@link #pull}, but returns empty after a timeout on the scheduler's clock. To poll
   * without giving up the turn, pass a timeout of zero and {@link Wait#HARD}.
   *
   * @throws PluginException FAILURE as {@code pull} does, or if the timeout is negative
   */
  Optional<Event> check(Caller caller, Address destination, Duration timeout, Wait wait);

  /**
   * Returns a {@link #pull} as something to await, for {@code Step.await} or {@code Host.submit}.
   */
  Awaitable<Optional<Event>> next(Address destination);

  /**
   * Returns a {@link #check} as something to await, for {@code Step.await} or {@code Host.submit}.
   *
   * @throws PluginException FAILURE if the timeout is negative
   */
  Awaitable<Optional<Event>> next(Address destination, Duration timeout);
}
