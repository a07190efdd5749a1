package dev.mortise.host.process;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Plugin;
import dev.mortise.api.Step;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Code that blocks with no safe point does not wedge its scheduler. */
class StuckKernelTest {
  @RegisterExtension final Rig rig = new Rig();

  private final CompletableFuture<Boolean> entered = new CompletableFuture<>();
  private final CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
  private final CountDownLatch release = new CountDownLatch(1);

  @AfterEach
  void releaseKernels() {
    release.countDown();
  }

  private void start(String scheduler) {
    Plugin plugin =
        p ->
            p.name("p")
                .function("ok", "-> INT", (c, args) -> Value.of(1))
                .function(
                    "stuck",
                    "",
                    (c, args) -> {
                      block();
                      return null;
                    });
    rig.live(rig.builder(plugin).defaultScheduler(scheduler).option("run.limit", Value.of(1)));
  }

  private void block() throws InterruptedException {
    entered.complete(true);
    try {
      release.await();
    } catch (InterruptedException e) {
      interrupted.complete(true);
      throw e;
    }
  }

  private PluginProcess spawn(String name, Style style, BlockingKernel body) {
    return rig.context.newProcess(name).kernel(style.kernel(rig.context, just(body))).start();
  }

  private void assertOthersGoOn() {
    assertThat(result(rig.host.submit("p.ok")).asLong()).isEqualTo(1);
  }

  @EachScheduler
  void cancellingASubmittedCallInterruptsIt(String scheduler) {
    start(scheduler);
    Future<Parameter> stuck = rig.host.submit("p.stuck");
    result(entered);

    stuck.cancel(true);

    result(interrupted);
    assertOthersGoOn();
  }

  @EachSchedulerAndStyle
  void terminatingAProcessInterruptsItAndIsNoFailure(String scheduler, Style style) {
    start(scheduler);
    PluginProcess stuck = spawn("stuck", style, p -> block());
    result(entered);

    stuck.terminate();

    result(interrupted);
    awaitEnd(stuck);
    assertThat(stuck.state()).isEqualTo(ProcessState.ZOMBIE);
    assertOthersGoOn();
  }

  @Test
  void theInterruptOfASteppedKernelDoesNotReachTheNextOneOnItsThread() {
    start("run.roundrobin");
    PluginProcess stuck =
        spawn(
            "stuck",
            Style.STEPPED,
            p -> {
              try {
                block();
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              }
            });
    result(entered);
    CompletableFuture<Boolean> nextIsInterrupted = new CompletableFuture<>();
    spawn(
        "next",
        Style.STEPPED,
        p -> nextIsInterrupted.complete(Thread.currentThread().isInterrupted()));

    stuck.terminate();

    assertThat(result(nextIsInterrupted)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"run.roundrobin,BLOCKING", "run.roundrobin,STEPPED", "ssm.simulated,BLOCKING"})
  void aTerminatedKernelThatIgnoresTheInterruptLosesItsTurnAndIsNamed(
      String scheduler, Style style) {
    start(scheduler);
    PluginProcess deaf =
        spawn(
            "deaf",
            style,
            p -> {
              entered.complete(true);
              Uninterruptibles.awaitUninterruptibly(release);
            });
    result(entered);

    deaf.terminate();

    CompletableFuture<Boolean> slept = new CompletableFuture<>();
    rig.context.spawnStepped(
        "next",
        p ->
            Step.await(
                p.delay(ofMillis(1)),
                (woken, time) -> {
                  slept.complete(true);
                  return Step.done();
                }));
    result(slept);
    assertOthersGoOn();
    rig.awaitWarning("deaf");
    release.countDown();
    awaitEnd(deaf);
    assertOthersGoOn();
  }

  @ParameterizedTest
  @CsvSource({
    "run.roundrobin,BLOCKING",
    "run.roundrobin,STEPPED",
    "run.parallel,BLOCKING",
    "ssm.simulated,BLOCKING",
    "ssm.realtime,BLOCKING"
  })
  void aWaitInsideSynchronizedThatBlocksTheTurnHolderIsNamedAndBothEnd(
      String scheduler, Style secondStyle) {
    start(scheduler);
    Object monitor = new Object();
    AtomicInteger passed = new AtomicInteger();
    PluginProcess first =
        spawn(
            "first",
            Style.BLOCKING,
            p -> {
              synchronized (monitor) {
                p.await(
                    p.offload(
                        () -> {
                          block();
                          return true;
                        }));
                passed.incrementAndGet();
              }
            });
    result(entered);
    PluginProcess second =
        spawn(
            "second",
            secondStyle,
            p -> {
              release.countDown();
              synchronized (monitor) {
                passed.incrementAndGet();
              }
            });

    awaitEnd(first);
    awaitEnd(second);

    assertThat(passed).hasValue(2);
    rig.awaitWarning("synchronized");
    assertOthersGoOn();
  }

  @EachSchedulerAndStyle
  void aProcessThatHasLostItsTurnStillWakesFromItsNextSleep(String scheduler, Style style) {
    start(scheduler);
    Object monitor = new Object();
    PluginProcess first =
        spawn(
            "first",
            Style.BLOCKING,
            p -> {
              synchronized (monitor) {
                entered.complete(true);
                p.await(p.notification());
              }
            });
    result(entered);
    Style.Act sleepWhenAlone =
        (p, last) -> {
          first.sendNotification();
          synchronized (monitor) {
            release.await();
          }
          return p.delay(ofMillis(1));
        };
    PluginProcess second =
        rig.context.newProcess("second").kernel(style.kernel(rig.context, sleepWhenAlone)).start();
    awaitEnd(first);
    assertOthersGoOn();

    release.countDown();

    awaitEnd(second);
    assertThat(second.state()).isEqualTo(ProcessState.ZOMBIE);
  }

  @Test
  void aTerminatedProcessThatIsKeptBackByASlowFinallyBlockIsNotTakenForStuck() {
    Plugin eager =
        p ->
            p.name("eager")
                .scheduler(
                    "all",
                    (c, control) ->
                        (process, state) -> {
                          if (state == ProcessState.SUSPENDED) {
                            control.run(process);
                          }
                        });
    rig.live(rig.builder(eager).defaultScheduler("eager.all"));
    PluginProcess slow =
        spawn(
            "slow",
            Style.BLOCKING,
            p -> {
              try {
                p.await(p.notification());
              } finally {
                // Long enough for the host to give up on a process that is stuck.
                Uninterruptibles.sleepUninterruptibly(ofMillis(1500));
              }
            });
    PluginProcess keptBack = spawn("kept back", Style.BLOCKING, p -> p.await(p.notification()));
    PluginProcess last = spawn("last", Style.BLOCKING, p -> p.await(p.notification()));
    Stream.of(slow, keptBack, last).forEach(each -> Rig.awaitState(each, ProcessState.WAITING));

    slow.terminate();
    keptBack.sendNotification();
    keptBack.terminate();
    last.terminate();

    Stream.of(slow, keptBack, last).forEach(Rig::awaitEnd);
    assertThat(rig.warnings).isEmpty();
  }
}
