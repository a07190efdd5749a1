package dev.mortise.host.process;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.assertRaises;
import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.awaitState;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.RunResult;
import dev.mortise.ssm.Closure;
import dev.mortise.ssm.PureEvent;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.ScheduledLong;
import dev.mortise.ssm.Ssm;
import dev.mortise.ssm.Timeline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The two SSM schedulers in a real host. */
class ModelTimeTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> log = new CopyOnWriteArrayList<>();

  private HostBuilder simulated() {
    return rig.builder(
            plugin ->
                plugin
                    .name("slow")
                    .function(
                        "add",
                        "INT INT -> INT",
                        (context, args) -> {
                          context.sleep(ofSeconds(args.get(0).asLong()));
                          return Value.of(args.get(0).asLong() + args.get(1).asLong());
                        }))
        .defaultScheduler("ssm.simulated");
  }

  private void note(Timeline time, Object what) {
    log.add(ofNanos(time.now()).toSeconds() + "s " + what);
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void processesThatKnowNothingOfSsmRunInOrderOfAttachment(Style style) {
    rig.live(simulated());
    rig.run(
        main ->
            Stream.of(3, 1, 2)
                .map(
                    hours ->
                        main.newProcess("p")
                            .kernel(
                                style.kernel(
                                    main,
                                    (p, last) -> p.delay(ofHours(hours)),
                                    (p, last) -> p.delay(ofHours(4 - hours)),
                                    Style.just(p -> log.add(hours + " at " + ofNanos(p.now())))))
                            .start())
                .toList()
                .forEach(process -> main.await(process.join())));

    assertThat(log).containsExactly("3 at PT4H", "1 at PT4H", "2 at PT4H");
  }

  @Test
  void routinesOfBothStylesShareVariablesAndCallFunctionsThatWait() {
    rig.live(simulated());
    rig.run(
        main -> {
          Ssm ssm = Ssm.of(main);
          ScheduledLong x = ssm.newLong("x", 0);
          x.after(ofSeconds(1), 7);
          ssm.await(x);
          Closure<Parameter> addTo2 = Closure.ofFunction("slow.add", 2).apply(Value.of(2));
          Routine<Parameter> sum = addTo2.applyLast(Value.of(x.get()));
          ssm.par(
              Routine.blocking(
                  child -> {
                    x.set(child.call(addTo2.applyLast(Value.of(1))).asLong());
                    return 0;
                  }),
              sum,
              new Routine<Long>() {
                @Override
                protected void step(Timeline time) {
                  note(time, "stepped sees " + x.get());
                  if (x.get() == 7) {
                    await(x);
                  } else {
                    leave();
                  }
                }
              });
          note(ssm, "sum " + sum.result());
        });

    assertThat(log).containsExactly("1s stepped sees 7", "3s stepped sees 3", "3s sum 9");
  }

  @Test
  void aSteppedKernelAwaitsVariablesAndChildren() {
    awaitEnd(
        rig.live(simulated())
            .spawnStepped(
                "stepped",
                process -> {
                  Ssm ssm = Ssm.of(process);
                  PureEvent alarm = ssm.newEvent("alarm");
                  alarm.after(ofSeconds(2));
                  return ssm.awaitThen(
                      woken ->
                          ssm.parThen(
                              joined -> {
                                note(ssm, "joined");
                                return Step.done();
                              },
                              Closure.ofFunction("slow.add", 2)
                                  .apply(Value.of(3))
                                  .applyLast(Value.of(0))),
                      alarm);
                }));

    assertThat(log).containsExactly("5s joined");
  }

  @Test
  void aRoutineThatThrowsEndsItsSiblingsAndThenInterruptsItsParent() {
    rig.live(simulated());
    rig.run(
        main -> {
          Ssm ssm = Ssm.of(main);
          PluginException raised =
              assertRaises(
                  Interruption.DEVICE,
                  () ->
                      ssm.par(
                          sibling -> {
                            try {
                              sibling.par(nephew -> nephew.context().sleep(ofDays(1)));
                            } finally {
                              note(ssm, "sibling unwound");
                            }
                          },
                          thrower -> {
                            thrower.context().sleep(ofSeconds(1));
                            throw new PluginException(Interruption.DEVICE, "broke");
                          }));
          note(ssm, raised.reason());
        });

    assertThat(log).containsExactly("1s sibling unwound", "1s broke");
    eventually(() -> rig.host.processes().isEmpty());
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aStalledRunEndsAndSaysWhoWaitsForWhat() throws InterruptedException {
    Context context = rig.live(simulated());
    PluginProcess waiter =
        context.spawn(
            "waiter", process -> Ssm.of(process).await(Ssm.of(process).newEvent("never")));
    context.spawn("joiner", process -> process.await(waiter.join()));

    RunResult result = rig.host.run();

    assertThat(result.ending()).isEqualTo(RunResult.Ending.STALLED);
    assertThat(result.toString())
        .contains(
            "process 'waiter' of plugin test waits for variable never",
            "'joiner' of plugin test waits for the end of process 'waiter'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ssm.simulated", "ssm.realtime"})
  void aRunIsBoundedAndTimersSeeTheirExactTimesEvenAfterAnOverrun(String scheduler)
      throws InterruptedException {
    List<Duration> lateness = new CopyOnWriteArrayList<>();
    rig.live(rig.builder().defaultScheduler(scheduler).until(ofMillis(50)))
        .spawn(
            "ticker",
            process -> {
              Uninterruptibles.sleepUninterruptibly(ofMillis(25));
              while (true) {
                process.sleep(ofMillis(10));
                log.add(Long.toString(process.now()));
                lateness.add(Ssm.of(process).lateness());
              }
            });

    assertThat(rig.host.run().ending()).isEqualTo(RunResult.Ending.TIME_LIMIT);
    assertThat(log).containsExactly("10000000", "20000000", "30000000", "40000000", "50000000");
    assertThat(lateness.get(0).toMillis() >= 15).isEqualTo(scheduler.equals("ssm.realtime"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ssm.simulated", "ssm.realtime"})
  void inputFromOtherThreadsIsStampedAndNeverDropped(String scheduler) {
    CompletableFuture<ScheduledLong> made = new CompletableFuture<>();
    List<Long> seen = new CopyOnWriteArrayList<>();
    List<Long> times = new CopyOnWriteArrayList<>();
    PluginProcess reader =
        rig.live(rig.builder().defaultScheduler(scheduler))
            .spawn(
                "reader",
                process -> {
                  Ssm ssm = Ssm.of(process);
                  ScheduledLong input = ssm.newLong("input", -1);
                  made.complete(input);
                  while (seen.size() < 500) {
                    ssm.await(input);
                    seen.add(input.get());
                    times.add(ssm.now());
                  }
                });

    assertFailure(() -> made.join().set(1), "use post");
    LongStream.range(0, 500).forEach(made.join()::post);

    awaitEnd(reader);
    assertThat(seen).isEqualTo(LongStream.range(0, 500).boxed().toList());
    assertThat(times).isSorted().doesNotHaveDuplicates();
  }

  @Test
  void aRealTimeRunThatAwaitsInputStaysAliveAndStampsItWithTheWallClock() throws Exception {
    Context context = rig.live(rig.builder().defaultScheduler("ssm.realtime"));
    AtomicLong woken = new AtomicLong();
    PluginProcess waiter =
        context.spawn(
            "waiter",
            process -> {
              process.await(process.notification(ofDays(1)));
              woken.set(process.now());
            });
    awaitState(waiter, ProcessState.WAITING);
    context
        .newProcess("other scheduler")
        .autoTerminated()
        .scheduler(context.scheduler("run.roundrobin"))
        .kernel(
            context.newKernel(
                process -> {
                  process.sleep(ofMillis(20));
                  waiter.sendNotification();
                }))
        .start();

    assertThat(rig.host.run().ending()).isEqualTo(RunResult.Ending.FINISHED);
    assertThat(woken.get()).isBetween(20_000_000L, ofDays(1).toNanos() - 1);
  }

  @Test
  void aWaitForANotificationWithNoTimeoutStallsUntilOneComes() throws InterruptedException {
    Context waiting = rig.live(simulated());
    AtomicBoolean notified = new AtomicBoolean();
    PluginProcess waiter =
        waiting.spawn("waiter", process -> notified.set(process.await(process.notification())));

    assertThat(rig.host.run().ending()).isEqualTo(RunResult.Ending.STALLED);
    waiter.sendNotification();
    awaitEnd(waiter);

    assertThat(notified).isTrue();
    assertThat(waiting.now()).isZero();
  }

  @Test
  void offloadedWorkTakesNoModelTimeAndItsOrderDoesNotShow() {
    rig.live(simulated());
    CompletableFuture<Boolean> secondDone = new CompletableFuture<>();
    rig.run(
        main -> {
          main.spawn(
              "first",
              p -> log.add("first " + p.await(p.offload(secondDone::get)) + " " + p.now()));
          main.spawn(
              "second",
              p ->
                  log.add(
                      "second "
                          + p.await(p.offload(() -> secondDone.complete(true)))
                          + " "
                          + p.now()));
          main.sleep(ofNanos(1));
        });

    assertThat(log).containsExactly("first true 0", "second true 0");
  }

  @Test
  void anEndlessInstantIsReported() {
    PluginProcess spinner =
        rig.live(simulated().option("ssm.maxSteps", Value.of(100)))
            .spawn(
                "spinner",
                process -> {
                  while (true) {
                    process.sleep(Duration.ZERO);
                  }
                });

    awaitState(spinner, ProcessState.INTERRUPTED);
    rig.awaitWarning("does not end", "process 'spinner'", "limit of 100 steps");
  }

  @Test
  void aTimeoutKeepsWhatIsLeftWhenItsProcessMovesToAnotherClock() {
    Context context = rig.live(simulated());
    PluginProcess sleeper =
        context
            .newProcess("sleeper")
            .scheduler(context.scheduler("run.roundrobin"))
            .kernel(context.newKernel(p -> p.sleep(ofDays(1))))
            .start();
    awaitState(sleeper, ProcessState.WAITING);

    long woken =
        rig.inProcess(
            main -> {
              try (Guard guard = main.await(sleeper.lock()).orElseThrow()) {
                sleeper.scheduler().orElseThrow().detach(main, sleeper);
                main.defaultScheduler().attach(main, sleeper);
              }
              main.await(sleeper.join());
              return main.now();
            });

    assertThat(ofNanos(woken)).isBetween(ofHours(23), ofDays(1));
    assertFailure(() -> Ssm.of(context), "need a process of ssm.simulated");
  }
}
