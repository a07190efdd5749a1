package dev.mortise.host.event;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.awaitState;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A stepped kernel uses the object of its last wait again, which must never show. */
class RepeatedWaitTest {
  @RegisterExtension final Rig rig = new Rig();

  private final BlockingQueue<String> taken = new LinkedBlockingQueue<>();
  private Context context;
  private EventQueue queue;
  private Address inbox;

  @BeforeEach
  void join() {
    context = rig.live(rig.builder(plugin -> plugin.name("p")));
    queue = context.newEventQueue();
    inbox = context.newAddress();
    queue.join(inbox);
  }

  private PluginProcess takeFrom(List<Awaitable<Optional<Event>>> waits) {
    return context.spawnStepped("taker", first -> takeNext(waits.iterator()));
  }

  private Step takeNext(Iterator<Awaitable<Optional<Event>>> waits) {
    if (!waits.hasNext()) {
      return Step.done();
    }
    return Step.await(
        waits.next(),
        (process, event) -> {
          taken.add(event.map(it -> it.payload().asString()).orElse("none"));
          return takeNext(waits);
        });
  }

  @Test
  void eachEventOfABusySenderIsTakenOnceAndInOrder() throws InterruptedException {
    PluginProcess taker = takeFrom(Collections.nCopies(5000, queue.next(inbox)));

    for (int i = 0; i < 5000; i++) {
      queue.push(inbox, inbox, Value.of("e" + i));
    }
    awaitEnd(taker);

    for (int i = 0; i < 5000; i++) {
      assertThat(taken.take()).isEqualTo("e" + i);
    }
  }

  @Test
  void theNextWaitHasItsOwnQueueAddressAndTimeout() {
    EventQueue otherQueue = context.newEventQueue();
    Address other = context.newAddress();
    queue.join(other);
    otherQueue.join(other);
    for (String text : List.of("first", "left in the inbox")) {
      queue.push(inbox, inbox, Value.of(text));
    }
    for (String text : List.of("second", "left in the queue")) {
      queue.push(other, other, Value.of(text));
    }
    otherQueue.push(other, other, Value.of("third"));

    awaitEnd(
        takeFrom(
            List.of(
                queue.next(inbox),
                queue.next(other),
                otherQueue.next(other),
                otherQueue.next(other, Duration.ofMillis(1)))));

    assertThat(taken).containsExactly("first", "second", "third", "none");
  }

  @Test
  void aTerminatedProcessDoesNotGiveBackAnEventThatItTookEarlier() throws Exception {
    PluginProcess taker = takeFrom(Collections.nCopies(2, queue.next(inbox)));
    queue.push(inbox, inbox, Value.of("once"));
    assertThat(taken.poll(30, SECONDS)).isEqualTo("once");
    awaitState(taker, ProcessState.WAITING);

    taker.terminate();
    awaitEnd(taker);
    awaitEnd(takeFrom(List.of(queue.next(inbox, Duration.ZERO))));

    assertThat(taken).containsExactly("none");
  }

  @Test
  void leavingEndsARepeatedWaitWithNoEvent() throws InterruptedException {
    PluginProcess taker = takeFrom(Collections.nCopies(2, queue.next(inbox)));
    queue.push(inbox, inbox, Value.of("once"));
    assertThat(taken.poll(30, SECONDS)).isEqualTo("once");
    awaitState(taker, ProcessState.WAITING);

    queue.leave(inbox);
    awaitEnd(taker);

    assertThat(taken).containsExactly("none");
  }
}
