package dev.mortise.host.process;

import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Waitable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Test;

/** Checks that every interleaving of a box's operations is one that a plain queue could give. */
public class MailboxLincheckTest {
  private final Processes processes =
      new Processes(
          8, ofDays(1), new HostThreads(), (message, cause) -> {}, new Secrets(), List.of());
  private final EventRegistry post = new EventRegistry(processes, 100);
  private final EventQueue queue = post.newQueue();
  private final Address address = post.address("a.box");
  private final HostProcess receiver =
      processes.newProcess(
          "receiver",
          new ProcessWork(processes.stacks().newScope("a", getClass().getClassLoader(), false), 0),
          false,
          null,
          null);

  public MailboxLincheckTest() {
    queue.join(address);
  }

  @Operation
  public void push(@Param(gen = IntGen.class) int number) {
    queue.push(address, address, Value.of(number));
  }

  @Operation
  public void broadcast(@Param(gen = IntGen.class) int number) {
    queue.broadcast(address, Value.of(number));
  }

  /** A wait that times out at once: pushes can come between its two halves. */
  @Operation
  public Long receive() {
    Blocker<Optional<Event>> wait =
        ((Waitable<Optional<Event>>) queue.next(address)).begin(receiver);
    wait.enlist();
    return wait.finish().map(event -> event.payload().asLong()).orElse(null);
  }

  @Test
  void isLinearizable() {
    new ModelCheckingOptions()
        .iterations(5)
        .invocationsPerIteration(150)
        .threads(2)
        .actorsPerThread(3)
        .actorsBefore(1)
        .actorsAfter(3)
        .sequentialSpecification(Plain.class)
        .check(getClass());
  }

  /**
   * A receiver makes room without the queue's monitor, so a sender can arrive before the one in
   * line is told.
   */
  @Test
  void aLateSenderDoesNotTakeTheRoomOfOneInLine() {
    EventQueue small = new EventRegistry(processes, 1).newQueue();
    small.join(address);
    small.push(address, address, Value.of(0));
    Waitable<Event> send = (Waitable<Event>) small.pushWhenRoom(address, address, Value.of(1));
    Blocker<Event> early = send.begin(receiver);
    Blocker<Optional<Event>> receive =
        ((Waitable<Optional<Event>>) small.next(address)).begin(receiver);
    assertThat(List.of(early.enlist(), receive.enlist())).containsExactly(false, true);
    Thread receiving = new Thread(receive::finish);

    synchronized (small) {
      receiving.start();
      eventually(() -> receiving.getState() == Thread.State.BLOCKED);
      assertThat(send.begin(receiver).enlist()).isFalse();
    }

    eventually(() -> early.isOver());
  }

  public static class Plain {
    private final Deque<Long> events = new ArrayDeque<>();

    public void push(int number) {
      events.add((long) number);
    }

    public void broadcast(int number) {
      push(number);
    }

    public Long receive() {
      return events.poll();
    }
  }
}
