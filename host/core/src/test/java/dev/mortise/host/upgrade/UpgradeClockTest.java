package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.settings.Limit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

/** A clock that jumps stands still during an upgrade's callbacks. */
class UpgradeClockTest extends Upgrades {
  private final List<Long> times = new CopyOnWriteArrayList<>();
  private final AtomicLong clock = new AtomicLong();

  @Test
  void simulatedTimeStandsStillFromHandOverToTheEndOfStart() {
    BlockingKernel readClock =
        c -> {
          times.add(c.now());
          // What a lifecycle callback submits itself begins only after the upgrade.
          assertThat(onThread("submitter", () -> result(rig.host.submit("b.version"))).join())
              .isEqualTo(Value.of(1));
          times.add(c.now());
        };
    start(under("ssm.simulated"), v1("a").on(Edition.Callback.HAND_OVER, readClock), v1("b"));
    rig.context.spawn(
        "ticker",
        p -> {
          while (true) {
            p.sleep(ofSeconds(1));
          }
        });
    eventually(() -> rig.context.now() > 0);

    upgrade(v2("a").on(Edition.Callback.INITIALIZE, readClock).onStart(readClock));

    assertThat(times).hasSize(6).containsOnly(times.get(0));
    eventually(() -> rig.context.now() > times.get(0));
  }

  @Test
  void aJumpThatWasAllowedBeforeTheUpgradeLandsBeforeHandOver() {
    Background<?> notifier =
        allowJump(
            () -> {
              pause.block();
              return clock.incrementAndGet();
            });
    Background<?> upgrade = upgradeInBackground(v2("a"));
    eventually(() -> upgrade.future().isDone() || isDraining(upgrade.thread()));

    pause.release();
    notifier.join();
    upgrade.join();

    assertServing(v2("a"));
    assertThat(times).containsExactly(1L);
  }

  @Test
  void aCallbackThatBlocksAfterItsJumpDoesNotDelayTheUpgrade() {
    Background<?> notifier =
        allowJump(
            () -> {
              clock.incrementAndGet();
              return pause.block();
            });

    upgradeInBackground(v2("a")).join();

    assertThat(notifier.future()).isNotDone();
    assertServing(v2("a"));
    assertThat(times).containsExactly(1L);
  }

  @Test
  void aJumpThatACallbackLeftUnusedDoesNotDelayTheUpgrade() {
    pause.release();
    allowJump(pause::block).join();

    upgradeInBackground(v2("a")).join();

    assertServing(v2("a"));
    assertThat(times).containsExactly(0L);
  }

  /** Returns when a scheduler has heard that its clock may move, and has reached the pause. */
  private Background<?> allowJump(Callable<?> jump) {
    start(
        builder().limit(Limit.DRAIN_MILLIS, 3_600_000),
        v1("a").on(Edition.Callback.HAND_OVER, c -> times.add(clock.get())),
        v1("b").declaring(b -> b.scheduler("own", (c, control) -> jumping(control, jump))));
    rig.context.spawn("keeps the run alive", p -> p.sleep(ofHours(1)));
    Background<?> notifier =
        onThread("notifier", () -> rig.host.scheduler("b.own").sendNotification());
    pause.awaitReached();
    return notifier;
  }

  private SchedulerPolicy jumping(SchedulerControl control, Callable<?> jump) {
    return new SchedulerPolicy() {
      @Override
      public void schedule(PluginProcess process, ProcessState state) {}

      @Override
      public Optional<LongSupplier> clock() {
        return Optional.of(clock::get);
      }

      @Override
      public boolean onNotification(List<Parameter> parameters) {
        try {
          return control.isRunAlive() && jump.call() != null;
        } catch (Exception e) {
          throw new AssertionError(e);
        }
      }
    };
  }
}
