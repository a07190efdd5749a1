package dev.mortise.host.process;

import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.ssm.PureEvent;
import dev.mortise.ssm.Ssm;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Where one scheduler, or the host's own work, meets another's turns and time. */
class CrossSchedulerTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<Object> log = new CopyOnWriteArrayList<>();

  private void simulate(BlockingKernel body) {
    rig.live(rig.builder().defaultScheduler("ssm.simulated"));
    rig.run(body);
  }

  @Test
  void tenThousandJoinersOnAnotherSchedulerAllWake() {
    rig.run(
        main -> {
          PluginProcess target =
              main.newProcess("target")
                  .scheduler(main.scheduler("run.parallel"))
                  .kernel(main.newKernel(p -> p.sleep(ofDays(1))))
                  .start();
          List<PluginProcess> joiners =
              Stream.generate(
                      () ->
                          main.spawnStepped(
                              "joiner", p -> Step.await(target.join(), (q, state) -> Step.done())))
                  .limit(10_000)
                  .toList();
          main.sleep(Duration.ZERO);
          target.terminate();
          joiners.forEach(
              joiner -> assertThat(main.await(joiner.join())).isEqualTo(ProcessState.ZOMBIE));
        });
  }

  @Test
  void lockingAnUnattachedProcessTakesNoModelTime() {
    simulate(
        main -> {
          main.spawn("sleeper", p -> p.sleep(ofHours(1)));
          main.await(main.newProcess("new").create().lock());
          assertThat(main.now()).isZero();
        });
  }

  @Test
  void aStageOfAFutureMayWaitForAnotherProcess() {
    CountDownLatch staged = new CountDownLatch(1);
    Host host =
        rig.start(
            plugin ->
                plugin
                    .name("a")
                    .function(
                        "f",
                        "-> BLN",
                        (context, args) -> Value.of(staged.await(1, TimeUnit.DAYS))));
    CompletableFuture<Parameter> first = host.submit("a.f");
    CompletableFuture<Parameter> second = host.submit("a.f");

    CompletableFuture<Parameter> both = first.thenApply(result -> second.join());
    staged.countDown();

    assertThat(both).succeedsWithin(ofSeconds(30)).isEqualTo(Value.of(true));
  }

  @Test
  void theTimerSurvivesAWarningHandlerThatParks() {
    Semaphore ticks = new Semaphore(0);
    Context context =
        rig.live(
            rig.builder(
                    plugin ->
                        plugin
                            .name("s")
                            .scheduler(
                                "own",
                                (unused, control) ->
                                    new SchedulerPolicy() {
                                      @Override
                                      public void schedule(
                                          PluginProcess process, ProcessState state) {}

                                      @Override
                                      public void dispatch() {
                                        control.setTimer(ofMillis(2));
                                      }

                                      @Override
                                      public void onTimer() {
                                        control.warn("tick");
                                        ticks.release();
                                      }
                                    }))
                .onWarning((message, cause) -> LockSupport.parkNanos(1)));

    context.scheduler("s.own").print();

    eventually(() -> ticks.availablePermits() >= 5);
  }

  @Test
  void timeGoesOnPastAnOffloadThatEndsDuringAnUnwindingOrUnderALock() {
    CountDownLatch worked = new CountDownLatch(1);
    simulate(
        main -> {
          CompletableFuture<Thread> helper = new CompletableFuture<>();
          PluginProcess victim =
              main.spawn(
                  "victim",
                  p -> {
                    try {
                      p.sleep(ofDays(1));
                    } finally {
                      // Back in its pool, the thread has told the scheduler that the work is done.
                      eventually(() -> helper.join().getState() == Thread.State.TIMED_WAITING);
                    }
                  });
          main.sleep(ofSeconds(1));
          victim.terminate();
          main.await(main.offload(() -> helper.complete(Thread.currentThread())));
          PluginProcess worker =
              main.spawn("worker", p -> p.await(p.offload(() -> worked.await(1, TimeUnit.DAYS))));
          main.sleep(Duration.ZERO);
          try (Guard guard = main.await(worker.lock()).orElseThrow()) {
            worked.countDown();
            main.sleep(ofSeconds(1));
          }
          main.await(worker.join());
          assertThat(main.now()).isEqualTo(2_000_000_000);
        });
  }

  @Test
  void aWriteWhileUnwindingWakesItsWaitersWhoeverTerminated() {
    simulate(
        main -> {
          PureEvent gone = Ssm.of(main).newEvent("gone");
          PluginProcess victim =
              main.spawn(
                  "victim",
                  p -> {
                    try {
                      p.sleep(ofDays(1));
                    } finally {
                      gone.set();
                    }
                  });
          PluginProcess waiter = main.spawn("waiter", p -> Ssm.of(p).await(gone));
          main.spawn(
              "terminator",
              p -> {
                victim.terminate();
                p.sleep(ofDays(1));
              });
          assertThat(main.await(waiter.join())).isEqualTo(ProcessState.ZOMBIE);
        });
  }

  @Test
  void anInterruptedWaitOfASteppedKernelLeavesNoTrigger() {
    simulate(
        main ->
            main.await(
                main.spawnStepped(
                        "stepped",
                        process -> {
                          Ssm ssm = Ssm.of(process);
                          PureEvent first = ssm.newEvent("");
                          PureEvent second = ssm.newEvent("");
                          first.after(1);
                          second.after(100);
                          process.currentProcess().orElseThrow().interrupt(Interruption.DEVICE);
                          return ssm.awaitThen(p -> Step.done(), first)
                              .orElse(
                                  (p, e) ->
                                      Step.await(
                                          p.delay(ofNanos(5)),
                                          (q, time) ->
                                              ssm.awaitThen(
                                                  r -> {
                                                    log.add(r.now());
                                                    return Step.done();
                                                  },
                                                  second)));
                        })
                    .join()));

    assertThat(log).containsExactly(100L);
  }

  @Test
  void aTurnThatHoldsModelTimeStillIsReported() {
    rig.live(rig.builder().defaultScheduler("ssm.simulated").limit(Limit.TURN_MILLIS, 50))
        .spawn(
            "spinner",
            p -> {
              while (true) {
                p.checkpoint();
              }
            });

    rig.awaitWarning("process 'spinner'", "its instant does not end");
  }
}
