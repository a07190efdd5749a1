package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.process.EachSchedulerAndStyle;
import dev.mortise.host.process.Style;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UpgradeGuardTest extends Upgrades {
  private final CompletableFuture<Guard> guard = new CompletableFuture<>();
  private final CompletableFuture<PluginProcess> holder = new CompletableFuture<>();

  private Edition guardingAProcess(Style style) {
    return v1("a")
        .onStart(
            c ->
                holder.complete(
                    spawn(
                        c,
                        "saver",
                        style,
                        just(p -> guard.complete(p.holdUpgrades())),
                        (p, last) -> p.notification(),
                        (p, last) -> p.delay(ofMillis(1)),
                        just(
                            p -> {
                              p.call("a.add");
                              result(guard).close();
                            }),
                        (p, last) -> p.notification())));
  }

  /**
   * Starts a plugin whose own thread counts under a guard, and returns when that thread has the
   * guard.
   */
  private void startGuardingThread(HostBuilder builder) throws Exception {
    CompletableFuture<Context> context = new CompletableFuture<>();
    Edition a = v1("a").onStart(context::complete);
    start(builder, a);
    Background<?> saver =
        onThread(
            "saver",
            () -> {
              Guard held = result(context).holdUpgrades();
              guard.complete(held);
              try (held) {
                pause.block();
                return a.count.incrementAndGet();
              } catch (InterruptedException e) {
                throw new AssertionError(e);
              }
            });
    result(CompletableFuture.anyOf(guard, saver.future()));
  }

  @EachSchedulerAndStyle
  void aGuardKeepsAProcessGoingThroughItsRests(String scheduler, Style style) {
    start(under(scheduler), guardingAProcess(style));
    result(guard);
    Background<?> upgrade = beginUpgrade(v2("a"));

    result(holder).sendNotification();
    upgrade.join();

    assertServing(v2("a"));
    assertThat(call("a.count")).isEqualTo(1);
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aGuardOnAPluginsThreadDelaysTheHandOver() throws Exception {
    startGuardingThread(builder());
    Background<?> upgrade = beginUpgrade(v2("a"));

    pause.release();
    upgrade.join();

    assertServing(v2("a"));
    assertThat(call("a.count")).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aProcessesGuardThatIsOpenAtTheLimitRefusesTheUpgrade(Style style) {
    start(withShortLimit(), guardingAProcess(style));
    result(guard);

    offer(v2("a"));

    assertRefused("a", "drainMillis", "saver");
    result(holder).sendNotification();
    eventually(() -> call("a.count") == 1);
  }

  @Test
  void aThreadsGuardThatIsOpenAtTheLimitRefusesTheUpgrade() throws Exception {
    startGuardingThread(withShortLimit());

    offer(v2("a"));

    assertRefused("a", "drainMillis", "saver");
  }

  @Test
  void aGuardCanBeClosedFromAnotherThreadAndTwice() {
    start(guardingAProcess(Style.BLOCKING));

    result(guard).close();
    result(guard).close();

    upgrade(v2("a"));
    assertThat(rig.warnings).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aGuardEndsWithItsProcess(Style style) {
    start(guardingAProcess(style));
    result(guard);
    Background<?> upgrade = beginUpgrade(v2("a"));

    result(holder).terminate();
    upgrade.join();

    assertServing(v2("a"));
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void closeNamesAGuardedProcessThatItCutsShort(Style style) {
    start(withShortLimit(), guardingAProcess(style));
    result(guard);

    rig.host.close();

    assertThat(rig.warnings)
        .singleElement()
        .asString()
        .contains("the host closes although process 'saver'", "guard", "may be incomplete");
  }

  @Test
  void aGuardThatHasWaitedForAnUpgradeDoesNotOpenInTheOldVersion() {
    CompletableFuture<Context> context = new CompletableFuture<>();
    start(
        v1("a")
            .onStart(context::complete)
            .on(Edition.Callback.HAND_OVER, c -> pause.block())
            .onStop(c -> secondPause.block()));
    Background<?> upgrade = upgradeUntilPause(v2("a"));
    Background<Guard> saver = untilItWaits(() -> result(context).holdUpgrades());

    pause.release();

    assertThat(saver.future())
        .failsWithin(ofSeconds(30))
        .withThrowableThat()
        .withMessageContaining("has stopped or been replaced");
    secondPause.release();
    upgrade.join();
  }
}
