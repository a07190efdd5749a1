package dev.mortise.host.event;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.function.Caller;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Gate;
import dev.mortise.host.process.Observation;
import dev.mortise.host.process.Processes;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Waitable;
import dev.mortise.host.wait.Waiter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An event queue. One monitor guards its boxes, and is let go before any process is woken. */
final class HostQueue implements EventQueue, AddressBook.Membership {
  private final String name;
  private final Processes processes;
  private final UpgradeEdits edits;
  private final int capacity;

  /** In order of joining, which makes a broadcast deterministic. */
  @GuardedBy("this")
  private final Map<Address, Mailbox> boxes = new LinkedHashMap<>();

  /** The boxes of plugins that do not run now. They keep their events, and take no more. */
  @GuardedBy("this")
  private final Map<Address, Mailbox> suspended = new LinkedHashMap<>(0);

  HostQueue(String name, Processes processes, UpgradeEdits edits, int capacity) {
    this.name = name;
    this.processes = processes;
    this.edits = edits;
    this.capacity = capacity;
  }

  @Override
  public void join(Address address) {
    HostAddress own = HostAddress.of(address);
    boolean isNew;
    synchronized (this) {
      isNew = !boxes.containsKey(own);
      if (isNew) {
        own.book.joining(own, this);
        Mailbox kept = suspended.remove(own);
        boxes.put(own, kept != null ? kept : new Mailbox(own, capacity));
      }
    }
    edits.joined(this, own, isNew);
  }

  @Override
  public void leave(Address address) {
    processes.current().checkStack();
    if (!(address instanceof HostAddress own && edits.defersLeave(this, own))) {
      discard(address);
    }
  }

  private void discard(Address address) {
    List<Mailbox.Claimant<?>> waiting;
    synchronized (this) {
      suspended.remove(address);
      Mailbox box = boxes.remove(address);
      if (box == null) {
        return;
      }
      waiting = box.close();
    }
    waiting.forEach(Blocker::signal);
  }

  private static List<Mailbox> of(AddressBook book, Map<Address, Mailbox> among) {
    return among.values().stream().filter(box -> box.address.book == book).toList();
  }

  @Override
  public void discardAll(AddressBook book) {
    List<Mailbox> members = new ArrayList<>();
    synchronized (this) {
      members.addAll(of(book, boxes));
      members.addAll(of(book, suspended));
    }
    members.forEach(box -> discard(box.address));
  }

  @Override
  public void suspendAll(AddressBook book) {
    List<Mailbox.Claimant<?>> waiting = new ArrayList<>();
    synchronized (this) {
      for (Mailbox box : of(book, boxes)) {
        boxes.remove(box.address);
        suspended.put(box.address, box);
        waiting.addAll(box.dismissAll());
      }
    }
    waiting.forEach(Blocker::signal);
  }

  @Override
  public synchronized void resumeAll(AddressBook book) {
    for (Mailbox box : of(book, suspended)) {
      suspended.remove(box.address);
      boxes.put(box.address, box);
    }
  }

  @Override
  public void push(Address destination, Address origin, Parameter payload) {
    Event event = eventOf(origin, payload);
    processes.current().checkStack();
    Blocker<?> receiver;
    Mailbox box;
    synchronized (this) {
      boxOf(origin, "origin");
      box = boxOf(destination, "destination");
      checkRoom(box);
      if (defers(box, event)) {
        return;
      }
      receiver = box.add(event);
    }
    delivered(box, event, receiver);
  }

  private void pushDeferred(Address destination, Event event) {
    Blocker<?> receiver;
    Mailbox box;
    synchronized (this) {
      box = boxOf(destination, "destination");
      checkRoom(box);
      receiver = box.add(event);
    }
    delivered(box, event, receiver);
  }

  private boolean defers(Mailbox box, Event event) {
    return edits.isWatching()
        && edits.defersPush(box.address, () -> pushDeferred(box.address, event));
  }

  @Override
  public Awaitable<Event> pushWhenRoom(Address destination, Address origin, Parameter payload) {
    Event event = eventOf(origin, payload);
    return (Waitable<Event>) process -> new Send(process, destination, event);
  }

  @Override
  public void broadcast(Address origin, Parameter payload) {
    Event event = eventOf(origin, payload);
    processes.current().checkStack();
    Map<Mailbox, @Nullable Blocker<?>> reached = new LinkedHashMap<>();
    synchronized (this) {
      boxOf(origin, "origin");
      boxes.values().forEach(this::checkRoom);
      for (Mailbox box : boxes.values()) {
        if (!defers(box, event)) {
          reached.put(box, box.add(event));
        }
      }
    }
    reached.forEach((box, receiver) -> delivered(box, event, receiver));
  }

  @Override
  public Optional<Event> pull(Caller caller, Address destination, Wait wait) {
    return processes.current().await(next(destination), wait);
  }

  @Override
  public Optional<Event> check(Caller caller, Address destination, Duration timeout, Wait wait) {
    return processes.current().await(next(destination, timeout), wait);
  }

  @Override
  public Awaitable<Optional<Event>> next(Address destination) {
    return new Next(destination, Blocker.NO_TIMEOUT);
  }

  @Override
  public Awaitable<Optional<Event>> next(Address destination, Duration timeout) {
    return new Next(destination, Blocker.nanos(timeout));
  }

  @Override
  public String toString() {
    return name;
  }

  private static Event eventOf(Address origin, Parameter payload) {
    if (payload instanceof Value value
        ? value.type() == BuiltinType.NOTHING
        : !(payload instanceof Structure)) {
      throw new PluginException("an event carries a value or a structure, not " + payload);
    }
    return new Event(origin, payload);
  }

  @GuardedBy("this")
  private Mailbox boxOf(Address address, String role) {
    Mailbox box = boxes.get(address);
    if (box == null) {
      throw new PluginException("the " + role + ", " + address + ", has not joined " + name);
    }
    return box;
  }

  private void checkRoom(Mailbox box) {
    if (box.isFull()) {
      throw new PluginException(
          box.address
              + " is full: the limit is "
              + capacity
              + " waiting events; use pushWhenRoom, or raise the limit events");
    }
  }

  private void delivered(Mailbox box, Event event, @Nullable Blocker<?> receiver) {
    Observation observation = processes.observation();
    if (observation != null) {
      observation.event(box.address, event);
    }
    Gate gate = processes.stacks().gate();
    if (gate != null) {
      gate.sentTo(box);
    }
    wake(receiver);
  }

  private static void wake(@Nullable Blocker<?> blocker) {
    if (blocker != null) {
      blocker.signal();
    }
  }

  private final class Next implements Waitable<Optional<Event>> {
    private final Address destination;
    private final long timeout;

    /** The box that the last wait found, where the next can look without the queue's monitor. */
    private volatile @Nullable Mailbox found;

    Next(Address destination, long timeout) {
      this.destination = destination;
      this.timeout = timeout;
    }

    @Override
    public Blocker<Optional<Event>> begin(Waiter process) {
      return new Receive(process, this);
    }

    @Override
    public Blocker<Optional<Event>> beginAfter(Blocker<?> ended) {
      return ended instanceof Receive last && last.renewFor(this) ? last : begin(ended.waiter());
    }

    boolean isSameAs(Next other) {
      return queue() == other.queue()
          && destination == other.destination
          && timeout == other.timeout;
    }

    private HostQueue queue() {
      return HostQueue.this;
    }
  }

  private final class Receive extends Mailbox.Claimant<Optional<Event>> {
    private final Next wait;
    private final boolean notifiable;
    private @Nullable Mailbox box;
    private boolean hasTakenEvent;

    Receive(Waiter process, Next wait) {
      super(process, Kind.EVENT, wait.timeout);
      this.wait = wait;
      this.notifiable = process.signals().isAccepting();
    }

    /**
     * Only an event can have ended a wait with no timeout that takes no notification. So once that
     * is taken, its one signal has come.
     */
    boolean renewFor(Next next) {
      if (!hasTakenEvent
          || timeout() != NO_TIMEOUT
          || notifiable
          || waiter().signals().isAccepting()
          || (next != wait && !next.isSameAs(wait))) {
        return false;
      }
      hasTakenEvent = false;
      forgetEvent();
      return renew();
    }

    @Override
    public @Nullable Object source() {
      return box;
    }

    @Override
    public boolean enlist() {
      Mailbox known = wait.found;
      if (known != null && known.tryPromise(this)) {
        setBox(known);
        return true;
      }
      synchronized (HostQueue.this) {
        Mailbox found = boxOf(wait.destination, "destination");
        setBox(found);
        if (known != found && found.hasHadBacklog()) {
          wait.found = found;
        }
        return found.enlistReceiver(this);
      }
    }

    /** Storing a reference in a long-lived object costs the collector a fence. */
    private void setBox(Mailbox found) {
      if (box != found) {
        box = found;
      }
    }

    @Override
    public Optional<Event> finish() {
      Event event = requireNonNull(box).tryTake(this);
      if (event == null || box.hasWaitingSenders()) {
        Blocker<?> sender;
        synchronized (HostQueue.this) {
          event = event != null ? event : box.take(this);
          sender = box.promiseRoom();
        }
        wake(sender);
      }
      if (event == null && notifiable) {
        waiter().signals().takeNotification();
      }
      hasTakenEvent = event != null;
      return Optional.ofNullable(event);
    }

    @Override
    public void withdraw() {
      Blocker<?> heir;
      synchronized (HostQueue.this) {
        requireNonNull(box).dismissReceiver(this);
        heir = box.promiseEvent();
      }
      wake(heir);
    }

    @Override
    public boolean endsOnNotification() {
      return notifiable;
    }

    @Override
    public String describe() {
      return "an event at " + wait.destination + " in " + name;
    }
  }

  private final class Send extends Mailbox.Claimant<Event> {
    private final Address destination;
    private final Event event;
    private @Nullable Mailbox box;

    Send(Waiter process, Address destination, Event event) {
      super(process, Kind.OTHER_PROCESS, NO_TIMEOUT);
      this.destination = destination;
      this.event = event;
    }

    @Override
    public boolean needs(Waiter other, @Nullable Object source) {
      return source != null && source == box;
    }

    @Override
    public boolean enlist() {
      synchronized (HostQueue.this) {
        boxOf(event.origin(), "origin");
        box = boxOf(destination, "destination");
        return box.enlistSender(this);
      }
    }

    @Override
    public Event finish() {
      Blocker<?> receiver;
      synchronized (HostQueue.this) {
        requireNonNull(box).dismissSender(this);
        if (boxes.get(destination) != box) {
          throw new PluginException(
              destination + " left " + name + " while a push waited for room");
        }
        receiver = box.add(event);
      }
      delivered(box, event, receiver);
      return event;
    }

    @Override
    public void withdraw() {
      Blocker<?> heir;
      synchronized (HostQueue.this) {
        requireNonNull(box).dismissSender(this);
        heir = box.promiseRoom();
      }
      wake(heir);
    }

    @Override
    public String describe() {
      return "room at " + destination + " in " + name;
    }
  }
}
