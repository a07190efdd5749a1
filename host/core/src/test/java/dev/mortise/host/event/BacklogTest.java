package dev.mortise.host.event;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Receivers that use one description of a wait many times, as stepped kernels do. */
class BacklogTest {
  private static final int EVENTS = 20_000;

  @RegisterExtension final Rig rig = new Rig();

  private Context context;
  private EventQueue queue;
  private Address inbox;
  private Awaitable<Optional<Event>> next;

  private void start(String scheduler) {
    context = rig.live(rig.builder().defaultScheduler(scheduler));
    queue = context.newEventQueue();
    inbox = context.newAddress();
    queue.join(inbox);
    next = queue.next(inbox);
  }

  private void push(long from, long to) {
    LongStream.range(from, to).forEach(i -> queue.push(inbox, inbox, Value.of(i)));
  }

  private long take(Context process) {
    return process.await(next).orElseThrow().payload().asLong();
  }

  @Test
  void parallelReceiversGetEachEventOnceAndInOrder() throws InterruptedException {
    start("run.parallel");
    CountDownLatch received = new CountDownLatch(EVENTS);
    List<List<Long>> logs = Stream.<List<Long>>generate(ArrayList::new).limit(3).toList();
    logs.forEach(log -> context.spawnStepped("receiver", process -> receive(log, received)));

    push(0, EVENTS);
    received.await();

    assertThat(logs).allSatisfy(log -> assertThat(log).isSorted());
    assertThat(logs.stream().flatMap(List::stream).sorted().toList())
        .isEqualTo(LongStream.range(0, EVENTS).boxed().toList());
  }

  private Step receive(List<Long> log, CountDownLatch received) {
    return Step.await(
        next,
        (process, event) -> {
          log.add(event.orElseThrow().payload().asLong());
          received.countDown();
          return receive(log, received);
        });
  }

  @Test
  void eventsThatGoBackFromEitherPartKeepTheirOrder() {
    start("run.roundrobin");

    List<Long> taken =
        rig.inProcess(
            main -> {
              main.scheduler("run.roundrobin").sendNotification(Value.of(3_600_000));
              push(0, 2);
              long first = take(main);
              push(2, 5);
              List<PluginProcess> quitters =
                  Stream.generate(() -> main.spawn("quitter", this::take)).limit(3).toList();
              main.sleep(Duration.ZERO);
              List.of(2, 0, 1).forEach(i -> quitters.get(i).terminate());
              quitters.forEach(quitter -> main.await(quitter.join()));
              return List.of(first, take(main), take(main), take(main), take(main));
            });

    assertThat(taken).containsExactly(0L, 1L, 2L, 3L, 4L);
  }

  @Test
  void anAddressThatLeftAndJoinedAgainHasNoneOfItsOldEvents() {
    start("run.roundrobin");
    push(0, 3);
    assertThat(rig.<Long>inProcess(this::take)).isZero();

    queue.leave(inbox);
    assertFailure(() -> rig.inProcess(this::take), "has not joined");
    queue.join(inbox);
    push(7, 8);

    assertThat(rig.<Long>inProcess(this::take)).isEqualTo(7);
  }

  @Test
  void anApplicationReceivesBySubmittingAWait() throws InterruptedException {
    start("run.roundrobin");
    CompletableFuture<Optional<Event>> cancelled = rig.host.submit(next);
    cancelled.cancel(false);
    CompletableFuture<Optional<Event>> first = rig.host.submit(next);

    push(4, 5);

    assertThat(rig.host.await(first)).contains(new Event(inbox, Value.of(4)));
    assertThat(rig.host.submit(queue.next(inbox, Duration.ZERO)).join()).isEmpty();
    assertThatThrownBy(() -> rig.host.await(rig.host.submit(queue.next(context.newAddress()))))
        .hasMessageContaining("has not joined");
  }
}
