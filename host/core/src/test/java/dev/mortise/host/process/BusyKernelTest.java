package dev.mortise.host.process;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.host.Rig;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BusyKernelTest {
  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @EnumSource(Style.class)
  void aSleeperWakesWhileMoreKernelsThanCoresReachNoSafePoint(Style sleeperStyle) {
    Context context = rig.live(rig.builder().defaultScheduler("run.parallel"));
    int spinners = Runtime.getRuntime().availableProcessors() + 2;
    AtomicInteger spinning = new AtomicInteger();
    AtomicBoolean over = new AtomicBoolean();
    try {
      for (int i = 0; i < spinners; i++) {
        context.spawn(
            "spinner",
            p -> {
              spinning.incrementAndGet();
              while (!over.get()) {
                Thread.onSpinWait();
              }
            });
      }
      eventually(() -> spinning.get() == spinners);

      PluginProcess sleeper =
          context
              .newProcess("sleeper")
              .kernel(
                  sleeperStyle.kernel(
                      context, (p, last) -> p.delay(ofMillis(1)), (p, last) -> p.offload(() -> 0)))
              .start();

      awaitEnd(sleeper);
      assertThat(sleeper.state()).isEqualTo(ProcessState.ZOMBIE);
    } finally {
      over.set(true);
    }
  }
}
