package dev.mortise.host.event;

import dev.mortise.api.event.Event;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.WaitLine;
import dev.mortise.host.wait.Waiter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One address's events in one queue. Guarded by the queue.
 *
 * <p>An event is promised to the receiver that it wakes, and counts as here until that receiver
 * runs. If it never does, the event goes back to its place. Room is promised to a waiting sender
 * likewise.
 */
final class Mailbox {
  /** A wait to which an event, or room for one, can be promised. */
  abstract static class Claimant<T> extends Blocker<T> {
    private boolean promised;
    private @Nullable Event event;

    /** The event's place in the order of all that came to the box. */
    private long place;

    Claimant(Waiter waiter, Kind kind, long timeout) {
      super(waiter, kind, timeout);
    }

    final void promise(Event given, long itsPlace) {
      event = given;
      place = itsPlace;
    }

    final void forgetEvent() {
      event = null;
    }
  }

  final HostAddress address;
  private final int capacity;

  /** Null until an event finds no receiver. While a receiver is in line, it is empty. */
  private volatile @Nullable Backlog backlog;

  private final WaitLine<Claimant<?>> receivers = new WaitLine<>();
  private final WaitLine<Claimant<?>> senders = new WaitLine<>();

  /** Events that were promised and not taken, by place. They come before the backlog. */
  private @Nullable TreeMap<Long, Event> returned;

  /** The events that are here, promised or not, are those added less those taken. */
  private long added;

  private final AtomicLong taken = new AtomicLong();

  /** A lower bound of {@link #taken}, so that a sender seldom reads what the receiver writes. */
  private long takenAtLeast;

  private volatile boolean hasWaitingSenders;

  /**
   * Whether a promised event may not be the one to take, because the box has closed or one came
   * back.
   */
  private volatile boolean needsCare;

  private int promisedRoom;
  private boolean closed;

  Mailbox(HostAddress address, int capacity) {
    this.address = address;
    this.capacity = capacity;
  }

  boolean hasHadBacklog() {
    return backlog != null;
  }

  boolean isFull() {
    if (added - takenAtLeast + promisedRoom >= capacity) {
      takenAtLeast = taken.get();
    }
    return added - takenAtLeast + promisedRoom >= capacity;
  }

  /**
   * For any thread. A sender sets this before it looks for room, and a receiver reads it after
   * making some.
   */
  boolean hasWaitingSenders() {
    return hasWaitingSenders;
  }

  /**
   * Takes a promised event without the queue's monitor, or returns null if {@link #take} must
   * decide.
   */
  @Nullable Event tryTake(Claimant<?> receiver) {
    Event event = needsCare ? null : receiver.event;
    if (event != null) {
      taken.incrementAndGet();
    }
    return event;
  }

  /** Adds an event, and returns the receiver to wake. */
  @Nullable Claimant<?> add(Event event) {
    long place = added++;
    Claimant<?> receiver = receivers.poll();
    if (receiver != null) {
      receiver.promise(event, place);
      return receiver;
    }
    Backlog waiting = backlog;
    if (waiting == null) {
      waiting = new Backlog();
      backlog = waiting;
    }
    waiting.add(event, place);
    return null;
  }

  /**
   * Promises an event without the queue's monitor, or returns false if {@link #enlistReceiver} must
   * decide.
   */
  boolean tryPromise(Claimant<?> receiver) {
    Backlog waiting = backlog;
    return waiting != null && !needsCare && waiting.promiseFromFront(receiver);
  }

  boolean enlistReceiver(Claimant<?> receiver) {
    receivers.add(receiver);
    return promiseEvent() != null;
  }

  boolean enlistSender(Claimant<?> sender) {
    // If others are in line, any room is theirs: the receiver that has just made it is about to say
    // so.
    boolean isFirst = senders.peek() == null;
    senders.add(sender);
    hasWaitingSenders = true;
    return isFirst && promiseRoom() != null;
  }

  /** Ends a receiver's wait, and returns the event that it was promised. */
  @Nullable Event take(Claimant<?> receiver) {
    if (receiver.event == null || closed) {
      receivers.remove(receiver);
      return null;
    }
    taken.incrementAndGet();
    if (returned == null || returned.isEmpty()) {
      needsCare = false;
      return receiver.event;
    }
    dismissReceiver(receiver);
    return returned.pollFirstEntry().getValue();
  }

  /** Ends a receiver's wait, and takes back what it was promised. */
  void dismissReceiver(Claimant<?> receiver) {
    receivers.remove(receiver);
    if (receiver.event != null && !closed) {
      returned = returned != null ? returned : new TreeMap<>();
      returned.put(receiver.place, receiver.event);
      needsCare = true;
    }
  }

  void dismissSender(Claimant<?> sender) {
    senders.remove(sender);
    if (sender.promised) {
      promisedRoom--;
    }
  }

  /** Promises a spare event to the first receiver, and returns it. */
  @Nullable Claimant<?> promiseEvent() {
    Claimant<?> receiver = receivers.peek();
    if (receiver == null) {
      return null;
    }
    Map.Entry<Long, Event> oldest = returned == null ? null : returned.pollFirstEntry();
    Backlog waiting = backlog;
    if (oldest != null) {
      receiver.promise(oldest.getValue(), oldest.getKey());
    } else if (waiting == null || !waiting.promise(receiver)) {
      return null;
    }
    return receivers.poll();
  }

  /** Promises spare room to the first sender, and returns it. */
  @Nullable Claimant<?> promiseRoom() {
    Claimant<?> sender = isFull() ? null : senders.poll();
    if (sender != null) {
      sender.promised = true;
      promisedRoom++;
      hasWaitingSenders = senders.peek() != null;
    }
    return sender;
  }

  /** Discards the events, and returns the waits to end. */
  List<Claimant<?>> close() {
    closed = true;
    needsCare = true;
    backlog = null;
    returned = null;
    return dismissAll();
  }

  /** Returns the waits to end, and keeps the events. */
  List<Claimant<?>> dismissAll() {
    List<Claimant<?>> waiting = receivers.pollAll();
    waiting.addAll(senders.pollAll());
    return waiting;
  }
}
