package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.host.process.EachScheduler;
import dev.mortise.host.process.Style;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What happens to work that has not ended at the limit. */
class DrainLimitTest extends Upgrades {
  private final CompletableFuture<Boolean> working = new CompletableFuture<>();

  @Test
  void aThreadsCallRefusesTheUpgradeAndGoesOn() {
    start(withShortLimit(), v1("a").function("slow", c -> pause.block()));
    Background<Long> slow = onThread("importer", () -> call("a.slow"));
    pause.awaitReached();

    offer(v2("a"));

    assertRefused("a", "drainMillis", "importer");
    pause.release();
    assertThat(slow.join()).isEqualTo(1);
  }

  @EachScheduler
  void aCallOfAStayingProcessRefusesTheUpgradeAndGoesOn(String scheduler) {
    start(
        withShortLimit().defaultScheduler(scheduler),
        v1("a").function("slow", c -> c.await(pause.offloaded(c))));
    PluginProcess importer = rig.context.spawn("importer", p -> log.add("got " + p.call("a.slow")));
    pause.awaitReached();

    offer(v2("a"));

    assertRefused("a", "drainMillis", "importer");
    pause.release();
    awaitEnd(importer);
    assertThat(log).containsExactly("got 1");
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aLeavingProcessThatReachesNoSafePointRefusesTheUpgradeAndGoesOn(Style style) {
    start(
        withShortLimit(),
        v1("a")
            .onStart(
                c ->
                    spawn(
                        c,
                        "cruncher",
                        style,
                        just(p -> pause.block()),
                        just(p -> p.call("a.add")))));
    pause.awaitReached();

    offer(v2("a"));

    assertRefused("a", "drainMillis", "cruncher");
    pause.release();
    eventually(() -> call("a.count") == 1);
  }

  @Test
  void aShortSleepOnAClockThatCannotMoveRefusesTheUpgradeAndGoesOn() {
    start(
        withShortLimit().defaultScheduler("ssm.simulated"),
        v1("b")
            .function(
                "nap",
                c -> {
                  c.spawn("load", p -> p.await(pause.offloaded(p)));
                  c.sleep(Duration.ofMillis(1));
                }),
        v1("a").onStart(c -> c.spawn("sleeper", p -> log.add("got " + p.call("b.nap")))));
    pause.awaitReached();

    offer(v2("a"));

    assertRefused("a", "drainMillis", "sleeper");
    pause.release();
    eventually(() -> log.contains("got 1"));
  }

  /** Starts a plugin that makes a listener for its address, and sends an event there. */
  private void startAndSendAnEvent(BiConsumer<Context, Address> listen) {
    start(withShortLimit(), v1("a").onStart(c -> listen.accept(c, join(c, "a.in"))));
    send("a.in", 1);
  }

  private void assertEndedWithAWarning() {
    upgrade(v2("a"));

    rig.awaitWarning("laggard", "drainMillis");
    assertThat(rig.host.processes()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aProcessThatStaysParkedInOneWaitAfterAnEventIsEndedWithAWarning(Style style) {
    startAndSendAnEvent(
        (c, in) ->
            spawn(
                c,
                "laggard",
                style,
                (p, last) -> p.eventQueue("q").next(in),
                (p, last) -> pause.offloaded(p)));
    pause.awaitReached();

    assertEndedWithAWarning();
  }

  @Test
  void aLeavingProcessThatStaysParkedInsideACallIsEndedWithAWarning() {
    start(
        withShortLimit(),
        v1("b").function("listen", c -> c.await(pause.offloaded(c))),
        v1("a").onStart(c -> c.spawn("laggard", p -> p.call("b.listen"))));
    pause.awaitReached();

    assertEndedWithAWarning();
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aProcessThatNeverRestsAfterAnEventIsEndedWithAWarning(Style style) {
    startAndSendAnEvent(
        (c, in) ->
            c.newProcess("laggard")
                .kernel(
                    style.repeating(
                        c,
                        () -> true,
                        (p, last) ->
                            working.isDone() ? p.offload(() -> 0) : p.eventQueue("q").next(in),
                        just(p -> working.complete(true))))
                .start());
    result(working);

    assertEndedWithAWarning();
  }

  @Test
  void anOverdueProcessSurvivesAnUpgradeThatFails() {
    startAndSendAnEvent(
        (c, in) ->
            spawn(
                c,
                "laggard",
                Style.BLOCKING,
                (p, last) -> p.eventQueue("q").next(in),
                (p, last) -> pause.offloaded(p),
                just(p -> p.call("a.add"))));
    pause.awaitReached();

    offer(v2("a").failingIn(Edition.Callback.START));

    assertRefused("a", "a bad release");
    pause.release();
    eventually(() -> call("a.count") == 1);
  }
}
