package dev.mortise.host.event;

import dev.mortise.api.event.Event;
import dev.mortise.host.process.Blocker;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.WaitLine;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One address's events in one queue. Guarded by the queue.
 *
 * <p>An event is promised to a receiver when it wakes that receiver, but stays here until the
 * receiver runs. Room is promised to a waiting sender in the same way.
 */
final class Box {
  /** A wait to which an event, or room for one, can be promised. */
  abstract static class Claimant<T> extends Blocker<T> {
    boolean promised;

    Claimant(HostProcess process, long timeout) {
      super(process, timeout);
    }
  }

  final HostAddress address;
  private final int capacity;
  private final Deque<Event> events = new ArrayDeque<>(2);
  private final WaitLine<Claimant<?>> receivers = new WaitLine<>();
  private final WaitLine<Claimant<?>> senders = new WaitLine<>();
  private int promisedEvents;
  private int promisedRoom;
  private boolean closed;

  Box(HostAddress address, int capacity) {
    this.address = address;
    this.capacity = capacity;
  }

  boolean isClosed() {
    return closed;
  }

  boolean isFull() {
    return events.size() + promisedRoom >= capacity;
  }

  /** Adds an event, and returns the receiver to wake. */
  @Nullable Claimant<?> add(Event event) {
    events.add(event);
    return promiseEvent();
  }

  boolean enlistReceiver(Claimant<?> receiver) {
    receivers.add(receiver);
    return promiseEvent() != null;
  }

  boolean enlistSender(Claimant<?> sender) {
    senders.add(sender);
    return promiseRoom() != null;
  }

  /** Ends a receiver's wait, and returns the event that it was promised. */
  @Nullable Event take(Claimant<?> receiver) {
    return dismissReceiver(receiver) ? events.remove() : null;
  }

  /** Ends a receiver's wait, and returns whether it had a promise. */
  boolean dismissReceiver(Claimant<?> receiver) {
    receivers.remove(receiver);
    if (!receiver.promised || closed) {
      return false;
    }
    promisedEvents--;
    return true;
  }

  void dismissSender(Claimant<?> sender) {
    senders.remove(sender);
    if (sender.promised) {
      promisedRoom--;
    }
  }

  /** Promises a spare event to the first receiver, and returns it. */
  @Nullable Claimant<?> promiseEvent() {
    Claimant<?> receiver = events.size() > promisedEvents ? receivers.poll() : null;
    if (receiver != null) {
      receiver.promised = true;
      promisedEvents++;
    }
    return receiver;
  }

  /** Promises spare room to the first sender, and returns it. */
  @Nullable Claimant<?> promiseRoom() {
    Claimant<?> sender = isFull() ? null : senders.poll();
    if (sender != null) {
      sender.promised = true;
      promisedRoom++;
    }
    return sender;
  }

  /** Discards the events, and returns the waits to end. */
  List<Claimant<?>> close() {
    closed = true;
    events.clear();
    List<Claimant<?>> waiting = receivers.pollAll();
    waiting.addAll(senders.pollAll());
    return waiting;
  }
}
