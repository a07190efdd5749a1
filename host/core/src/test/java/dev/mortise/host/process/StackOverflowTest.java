package dev.mortise.host.process;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Plugin;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.Ssm;
import dev.mortise.ssm.Timeline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** A kernel that overflows its stack fails alone, wherever in the host the overflow strikes. */
class StackOverflowTest {
  private static final int MOST_FRAMES = 60;

  private final CompletableFuture<Context> given = new CompletableFuture<>();
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  /**
   * A runaway recursion that begins to use the host some frames before the end of the stack. Each
   * number of frames moves the overflow to another place in the host.
   */
  private static final class Runaway implements BlockingKernel {
    private final BlockingKernel atEachLevel;
    private int framesToReturn;

    Runaway(int framesLeft, BlockingKernel atEachLevel) {
      this.framesToReturn = framesLeft;
      this.atEachLevel = atEachLevel;
    }

    @Override
    public void run(Context process) throws Exception {
      // An overflow inside a class's initializer would spoil that class for the whole JVM.
      atEachLevel.run(process);
      findEndOfStack(process, 0);
    }

    private void findEndOfStack(Context process, int depth) throws Exception {
      try {
        if (depth < Integer.MAX_VALUE) {
          findEndOfStack(process, depth + 1);
        }
      } catch (StackOverflowError e) {
        if (framesToReturn < 0) {
          throw e;
        }
      }
      if (framesToReturn-- == 0) {
        recurse(process, depth);
      }
    }

    private void recurse(Context process, int depth) throws Exception {
      atEachLevel.run(process);
      if (depth < Integer.MAX_VALUE) {
        recurse(process, depth + 1);
      }
    }
  }

  private void assertFailsAlone(String scheduler, Style style, BlockingKernel atEachLevel) {
    assertFailsAlone(scheduler, style, UnaryOperator.identity(), atEachLevel);
  }

  private void assertFailsAlone(
      String scheduler,
      Style style,
      UnaryOperator<BlockingKernel> around,
      BlockingKernel atEachLevel) {
    Plugin plugin =
        p ->
            p.name("test")
                .function(
                    "context",
                    "",
                    (c, args) -> {
                      given.complete(c);
                      return null;
                    });
    // A lock that the overflow leaves held would hang even close.
    assertTimeoutPreemptively(
        ofSeconds(30),
        () -> {
          try (Host host =
              Host.builder()
                  .plugin(plugin)
                  .defaultScheduler(scheduler)
                  .onWarning((message, cause) -> warnings.add(message))
                  .start()) {
            host.call("test.context");
            overflowAtEachPlace(host, result(given), style, around, atEachLevel);
          }
        });
  }

  private void overflowAtEachPlace(
      Host host,
      Context context,
      Style style,
      UnaryOperator<BlockingKernel> around,
      BlockingKernel atEachLevel) {
    PluginProcess bystander = context.spawn("bystander", p -> p.await(p.notification()));
    for (int frames = 0; frames < MOST_FRAMES; frames += 3) {
      PluginProcess runaway =
          context
              .newProcess("runaway")
              .kernel(style.kernel(context, just(around.apply(new Runaway(frames, atEachLevel)))))
              .start();
      awaitEnd(runaway);
      assertThat(runaway.state()).isEqualTo(ProcessState.INTERRUPTED);
      assertThat(runaway.failure().orElseThrow()).hasMessageContaining("StackOverflowError");
    }

    assertThat(result(host.submit(context.delay(ofMillis(1))))).isPositive();
    bystander.sendNotification();
    awaitEnd(bystander);
    assertThat(bystander.state()).isEqualTo(ProcessState.ZOMBIE);
    eventually(() -> host.processes().isEmpty());
    assertThat(warnings).allMatch(warning -> warning.contains("runaway"));
  }

  @EachScheduler
  void whileItWaits(String scheduler) {
    assertFailsAlone(scheduler, Style.BLOCKING, p -> p.sleep(Duration.ZERO));
  }

  @EachSchedulerAndStyle
  void whileItSendsAndTakesEvents(String scheduler, Style style) {
    assertFailsAlone(
        scheduler,
        style,
        p -> {
          EventQueue queue = p.eventQueue("q");
          Address own = p.address("test.own");
          queue.join(own);
          queue.push(own, own, Value.of(1));
          queue.check(p, own, Duration.ZERO, Wait.HARD);
        });
  }

  /**
   * Returns a kernel that runs some code as a stepped routine, and so in a scheduler's callback.
   */
  private static BlockingKernel inRoutine(BlockingKernel body) {
    return process ->
        Ssm.of(process)
            .par(
                new Routine<Long>() {
                  @Override
                  protected void step(Timeline time) {
                    try {
                      body.run(process);
                    } catch (Exception e) {
                      throw new IllegalStateException(e);
                    }
                  }
                });
  }

  @Test
  void whileASteppedRoutineSpawnsProcesses() {
    assertFailsAlone(
        "ssm.simulated",
        Style.BLOCKING,
        StackOverflowTest::inRoutine,
        p -> p.spawnStepped("child", child -> Step.done()));
  }
}
