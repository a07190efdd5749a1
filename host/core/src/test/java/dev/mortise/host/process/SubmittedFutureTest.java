package dev.mortise.host.process;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static java.time.Duration.ofMillis;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The futures of {@code submit}: where their stages run, and what their end does to the process.
 */
class SubmittedFutureTest {
  @RegisterExtension final Rig rig = new Rig();

  private EventQueue queue;
  private Address inbox;

  private void start(String scheduler) {
    Plugin plugin =
        p ->
            p.name("p")
                .function(
                    "next",
                    "INT -> INT",
                    (c, args) -> {
                      c.checkpoint();
                      return Value.of(args.get(0).asLong() + 1);
                    })
                .function(
                    "receive",
                    "-> INT",
                    (c, args) ->
                        Value.of(c.await(queue.next(inbox)).orElseThrow().payload().asLong()));
    rig.live(rig.builder(plugin).defaultScheduler(scheduler));
    queue = rig.host.eventQueue("q");
    inbox = rig.host.address("app.in");
    queue.join(inbox);
  }

  private long receive() {
    return result(rig.host.submit(queue.next(inbox))).orElseThrow().payload().asLong();
  }

  @EachScheduler
  void aStageCanCallAFunctionThatHasASafePoint(String scheduler) {
    start(scheduler);
    Future<Parameter> chained =
        rig.host.submit("p.receive").thenApply(value -> rig.host.call("p.next", value));

    queue.push(inbox, inbox, Value.of(1));

    assertThat(result(chained).asLong()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "run.roundrobin,result",
    "run.parallel,result",
    "ssm.simulated,result",
    "ssm.realtime,result",
    "run.roundrobin,failure",
    "ssm.simulated,failure",
    "run.roundrobin,wait",
    "ssm.simulated,wait"
  })
  void aStageRunsInNoProcessAndCanWaitForItsScheduler(String scheduler, String ending) {
    start(scheduler);
    CompletableFuture<?> first =
        ending.equals("wait") ? rig.host.submit(queue.next(inbox)) : rig.host.submit("p.receive");
    Future<List<Object>> seen =
        first.handle(
            (value, thrown) ->
                List.of(
                    thrown != null,
                    rig.context.currentProcess(),
                    rig.context.currentScheduler(),
                    result(rig.host.submit("p.next", Value.of(1)))));

    queue.push(inbox, inbox, ending.equals("failure") ? Value.of("no number") : Value.of(1));

    assertThat(result(seen))
        .containsExactly(ending.equals("failure"), Optional.empty(), Optional.empty(), Value.of(2));
  }

  @EachScheduler
  void stagesThatBlockHoldUpNeitherTimersNorOtherFutures(String scheduler) {
    start(scheduler);
    int stages = 2 * Runtime.getRuntime().availableProcessors() + 2;
    AtomicInteger blocked = new AtomicInteger();
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    List<CompletableFuture<Boolean>> all =
        Stream.generate(
                () ->
                    rig.host
                        .submit(queue.next(inbox))
                        .thenApply(
                            event -> {
                              blocked.incrementAndGet();
                              return result(release);
                            }))
            .limit(stages)
            .toList();
    try {
      IntStream.range(0, stages).forEach(i -> queue.push(inbox, inbox, Value.of(i)));
      eventually(() -> blocked.get() == stages);

      assertThat(result(rig.host.submit(rig.context.delay(ofMillis(1))))).isPositive();
    } finally {
      release.complete(true);
    }
    all.forEach(stage -> result(stage));
  }

  enum Ending {
    CANCEL,
    OR_TIMEOUT,
    COMPLETE_ON_TIMEOUT,
    COMPLETE,
    COMPLETE_EXCEPTIONALLY,
    COMPLETE_ASYNC,
    OBTRUDE
  }

  private static void end(CompletableFuture<?> future, Ending ending) {
    Object unused =
        switch (ending) {
          case CANCEL -> future.cancel(false);
          case OR_TIMEOUT -> future.orTimeout(1, MILLISECONDS);
          case COMPLETE_ON_TIMEOUT -> future.completeOnTimeout(null, 1, MILLISECONDS);
          case COMPLETE -> future.complete(null);
          case COMPLETE_EXCEPTIONALLY -> future.completeExceptionally(new IllegalStateException());
          case COMPLETE_ASYNC -> future.completeAsync(() -> null);
          case OBTRUDE -> {
            future.obtrudeValue(null);
            yield future;
          }
        };
    eventually(future::isDone);
  }

  private void awaitOneWaiter() {
    eventually(
        () ->
            rig.host.processes().stream()
                .anyMatch(process -> process.state() == ProcessState.WAITING));
  }

  @ParameterizedTest
  @EnumSource(Ending.class)
  void aCallsFutureThatEndsInAnyWayEndsItsProcess(Ending ending) {
    start("run.roundrobin");
    CompletableFuture<?> call = rig.host.submit("p.receive");
    awaitOneWaiter();

    end(call, ending);

    eventually(() -> rig.host.processes().isEmpty());
    queue.push(inbox, inbox, Value.of(7));
    assertThat(receive()).isEqualTo(7);
  }

  @ParameterizedTest
  @EnumSource(Ending.class)
  void aWaitsFutureThatEndsInAnyWayTakesNoLaterEvent(Ending ending) {
    start("run.roundrobin");
    CompletableFuture<?> wait = rig.host.submit(queue.next(inbox));
    awaitOneWaiter();

    end(wait, ending);
    queue.push(inbox, inbox, Value.of(7));

    assertThat(receive()).isEqualTo(7);
    eventually(() -> rig.host.processes().isEmpty());
  }

  @EachScheduler
  void anEventThatArrivesAsTheFutureIsCancelledIsInTheFutureOrInTheBox(String scheduler) {
    start(scheduler);
    for (int round = 0; round < 500; round++) {
      CompletableFuture<Optional<Event>> wait = rig.host.submit(queue.next(inbox));
      queue.push(inbox, inbox, Value.of(round));
      for (int spin = 0; spin < round % 50 * 40; spin++) {
        Thread.onSpinWait();
      }

      long received =
          wait.cancel(false) ? receive() : result(wait).orElseThrow().payload().asLong();

      assertThat(received).isEqualTo(round);
    }
  }
}
