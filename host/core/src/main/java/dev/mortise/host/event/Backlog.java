package dev.mortise.host.event;

import dev.mortise.api.event.Event;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The events of one box that no receiver has yet. Senders add at the back, under the queue's
 * monitor. Receivers take from the front, under this object's, and need the queue's only when the
 * front is used up; so a busy sender and a busy receiver seldom meet.
 */
final class Backlog {
  private Deque<Event> back = new ArrayDeque<>(2);
  private Deque<Event> front = new ArrayDeque<>(2);

  /** The place of the first event of each part. No event goes past one that waits here. */
  private long backPlace;

  private long frontPlace;

  /**
   * Written under this object's monitor, and read without it to spare taking that. It turns true
   * only under the queue's monitor too, so a holder of that never sees a false that is out of date.
   */
  private boolean frontHasEvents;

  /** Called under the queue's monitor. */
  void add(Event event, long place) {
    if (back.isEmpty()) {
      backPlace = place;
    }
    back.add(event);
  }

  /** For any thread. Promises the oldest event to a receiver, unless the front is used up. */
  boolean promiseFromFront(Mailbox.Claimant<?> receiver) {
    return frontHasEvents && takeFromFront(receiver);
  }

  private synchronized boolean takeFromFront(Mailbox.Claimant<?> receiver) {
    Event event = front.poll();
    frontHasEvents = !front.isEmpty();
    if (event != null) {
      receiver.promise(event, frontPlace++);
    }
    return event != null;
  }

  /** Called under the queue's monitor. Promises the oldest event, if there is one. */
  boolean promise(Mailbox.Claimant<?> receiver) {
    return (frontHasEvents || !back.isEmpty()) && refillAndTake(receiver);
  }

  private synchronized boolean refillAndTake(Mailbox.Claimant<?> receiver) {
    if (front.isEmpty()) {
      Deque<Event> used = front;
      front = back;
      back = used;
      frontPlace = backPlace;
    }
    return takeFromFront(receiver);
  }
}
