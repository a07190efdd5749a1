package dev.mortise.host.process;

import static dev.mortise.host.process.Futures.result;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A warning handler that blocks holds up no scheduler. */
class BlockingWarningHandlerTest {
  @RegisterExtension final Rig rig = new Rig();

  private final CompletableFuture<String> warning = new CompletableFuture<>();
  private final CountDownLatch release = new CountDownLatch(1);

  @AfterEach
  void releaseHandler() {
    release.countDown();
  }

  private void start(String scheduler) {
    rig.live(
        rig.builder()
            .defaultScheduler(scheduler)
            .option("run.limit", Value.of(1))
            .limit(Limit.TURN_MILLIS, 20)
            .onWarning(
                (message, cause) -> {
                  warning.complete(message);
                  Uninterruptibles.awaitUninterruptibly(release);
                }));
  }

  private void assertOthersGoOn() {
    assertThat(result(rig.host.submit(rig.context.delay(ofMillis(1))))).isPositive();
  }

  @EachSchedulerAndStyle
  void whenAProcessFails(String scheduler, Style style) {
    start(scheduler);
    Style.Act failing =
        (p, last) -> {
          throw new IllegalStateException("broken");
        };

    rig.context.newProcess("failing").kernel(style.kernel(rig.context, failing)).start();

    result(warning);
    assertOthersGoOn();
  }

  @EachScheduler
  void whenATurnIsLong(String scheduler) {
    start(scheduler);

    rig.context.spawn(
        "slow",
        p -> {
          p.spawn("ready", other -> {});
          result(warning);
        });

    assertThat(result(warning)).contains("has held its turn");
    assertOthersGoOn();
  }
}
