package dev.mortise.host.event;

import static java.util.Objects.requireNonNull;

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
import dev.mortise.host.process.Blocker;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.Observation;
import dev.mortise.host.process.Processes;
import dev.mortise.host.process.Waitable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An event queue. One monitor guards its boxes, and is let go before any process is woken. */
final class HostQueue implements EventQueue {
  private final String name;
  private final Processes processes;
  private final int capacity;

  /** In order of joining, which makes a broadcast deterministic. */
  private final Map<Address, Mailbox> boxes = new LinkedHashMap<>();

  HostQueue(String name, Processes processes, int capacity) {
    this.name = name;
    this.processes = processes;
    this.capacity = capacity;
  }

  @Override
  public synchronized void join(Address address) {
    HostAddress own = HostAddress.of(address);
    if (!boxes.containsKey(own)) {
      own.book.joining(own, this);
      boxes.put(own, new Mailbox(own, capacity));
    }
  }

  @Override
  public void leave(Address address) {
    List<Mailbox.Claimant<?>> waiting;
    synchronized (this) {
      Mailbox box = boxes.remove(address);
      if (box == null) {
        return;
      }

      waiting = box.close();
    }
    waiting.forEach(Blocker::signal);
  }

  void leaveAll(AddressBook book) {
    List<HostAddress> members;
    synchronized (this) {
      members =
          boxes.values().stream()
              .map(box -> box.address)
              .filter(address -> address.book == book)
              .toList();
    }
    members.forEach(this::leave);
  }

  @Override
  public void push(Address destination, Address origin, Parameter payload) {
    Event event = eventOf(origin, payload);
    Blocker<?> receiver;
    synchronized (this) {
      boxOf(origin, "origin");
      Mailbox box = boxOf(destination, "destination");
      checkRoom(box);
      receiver = box.add(event);
    }
    delivered(destination, event, receiver);
  }

  @Override
  public Awaitable<Event> pushWhenRoom(Address destination, Address origin, Parameter payload) {
    Event event = eventOf(origin, payload);
    return (Waitable<Event>) process -> new Send(process, destination, event);
  }

  @Override
  public void broadcast(Address origin, Parameter payload) {
    Event event = eventOf(origin, payload);
    Map<Address, @Nullable Blocker<?>> reached = new LinkedHashMap<>();
    synchronized (this) {
      boxOf(origin, "origin");
      boxes.values().forEach(this::checkRoom);
      boxes.forEach((address, box) -> reached.put(address, box.add(event)));
    }
    reached.forEach((address, receiver) -> delivered(address, event, receiver));
  }

  @Override
  public Optional<Event> pull(Caller caller, Address destination, Wait wait) {
    return processes.await(next(destination), wait);
  }

  @Override
  public Optional<Event> check(Caller caller, Address destination, Duration timeout, Wait wait) {
    return processes.await(next(destination, timeout), wait);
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

  private void delivered(Address destination, Event event, @Nullable Blocker<?> receiver) {
    Observation observation = processes.observation();
    if (observation != null) {
      observation.event(destination, event);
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
    public Blocker<Optional<Event>> begin(HostProcess process) {
      return new Receive(process, this);
    }
  }

  private final class Receive extends Mailbox.Claimant<Optional<Event>> {
    private final Next wait;
    private final boolean notifiable;
    private @Nullable Mailbox box;

    Receive(HostProcess process, Next wait) {
      super(process, wait.timeout);
      this.wait = wait;
      this.notifiable = process.acceptsNotifications();
    }

    @Override
    protected boolean enlist() {
      box = wait.found;
      if (box != null && box.tryPromise(this)) {
        return true;
      }
      synchronized (HostQueue.this) {
        box = boxOf(wait.destination, "destination");
        if (wait.found != box && box.hasHadBacklog()) {
          wait.found = box;
        }
        return box.enlistReceiver(this);
      }
    }

    @Override
    protected Optional<Event> finish() {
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
        process.takeNotification();
      }
      return Optional.ofNullable(event);
    }

    @Override
    protected void withdraw() {
      Blocker<?> heir;
      synchronized (HostQueue.this) {
        requireNonNull(box).dismissReceiver(this);
        heir = box.promiseEvent();
      }
      wake(heir);
    }

    @Override
    protected boolean endsOnNotification() {
      return notifiable;
    }

    @Override
    protected String describe() {
      return "an event at " + wait.destination + " in " + name;
    }
  }

  private final class Send extends Mailbox.Claimant<Event> {
    private final Address destination;
    private final Event event;
    private @Nullable Mailbox box;

    Send(HostProcess process, Address destination, Event event) {
      super(process, NO_TIMEOUT);
      this.destination = destination;
      this.event = event;
    }

    @Override
    protected boolean enlist() {
      synchronized (HostQueue.this) {
        boxOf(event.origin(), "origin");
        box = boxOf(destination, "destination");
        return box.enlistSender(this);
      }
    }

    @Override
    protected Event finish() {
      Blocker<?> receiver;
      synchronized (HostQueue.this) {
        requireNonNull(box).dismissSender(this);
        if (box.isClosed()) {
          throw new PluginException(
              destination + " left " + name + " while a push waited for room");
        }
        receiver = box.add(event);
      }
      delivered(destination, event, receiver);
      return event;
    }

    @Override
    protected void withdraw() {
      Blocker<?> heir;
      synchronized (HostQueue.this) {
        requireNonNull(box).dismissSender(this);
        heir = box.promiseRoom();
      }
      wake(heir);
    }

    @Override
    protected String describe() {
      return "room at " + destination + " in " + name;
    }
  }
}
