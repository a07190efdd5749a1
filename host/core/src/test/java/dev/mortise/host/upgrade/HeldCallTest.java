package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.process.EachScheduler;
import dev.mortise.host.process.EachSchedulerAndStyle;
import dev.mortise.host.process.Style;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.Ssm;
import dev.mortise.ssm.Timeline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** From {@code handOver} to the commit, calls wait, and those who wait stand in nobody's way. */
class HeldCallTest extends Upgrades {
  private final CompletableFuture<Boolean> calling = new CompletableFuture<>();

  private Background<?> pauseAfterHandOver() {
    return upgradeUntilPause(v2("a").on(Edition.Callback.INITIALIZE, c -> pause.block()));
  }

  private void finish(Background<?> upgrade) {
    pause.release();
    upgrade.join();
    assertServing(v2("a"));
  }

  private void add(Context process) {
    calling.complete(true);
    log.add("added in " + process.call("a.add"));
  }

  private void assertUnrelatedSubmitCompletes() {
    assertThat(result(rig.host.submit("b.version")).asLong()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"HAND_OVER", "INITIALIZE", "START"})
  void aCallDuringACallbackWaitsForTheNewVersion(Edition.Callback callback) {
    Edition old = v1("a");
    Edition next = v2("a");
    start(old);
    (callback == Edition.Callback.HAND_OVER ? old : next).on(callback, c -> pause.block());
    Background<?> upgrade = upgradeUntilPause(next);
    Background<Long> held = untilItWaits(() -> call("a.add"));

    finish(upgrade);

    assertThat(held.join()).isEqualTo(2);
    assertThat(call("a.count")).isEqualTo(1);
  }

  @EachSchedulerAndStyle
  void aKernelThatWaitsForAnUpgradeHoldsNoTurn(String scheduler, Style style) {
    start(under(scheduler).option("run.limit", Value.of(1)), v1("a"), v1("b"));
    Background<?> upgrade = pauseAfterHandOver();
    PluginProcess held = spawn(rig.context, "held", style, just(this::add));
    result(calling);

    assertUnrelatedSubmitCompletes();

    finish(upgrade);
    awaitEnd(held);
    assertThat(log).containsExactly("added in 2");
  }

  @ParameterizedTest
  @CsvSource({"run.roundrobin,BLOCKING", "run.roundrobin,STEPPED", "ssm.simulated,BLOCKING"})
  void aKernelThatWaitsWithAMonitorThatTheNextOneWantsWedgesNothing(String scheduler, Style style) {
    start(under(scheduler), v1("a"), v1("b"));
    Background<?> upgrade = pauseAfterHandOver();
    Object monitor = new Object();
    Style.Act addInMonitor =
        just(
            p -> {
              synchronized (monitor) {
                add(p);
              }
            });
    PluginProcess first = spawn(rig.context, "first", style, addInMonitor);
    result(calling);
    PluginProcess second = spawn(rig.context, "second", style, addInMonitor);

    assertUnrelatedSubmitCompletes();

    finish(upgrade);
    awaitEnd(first);
    awaitEnd(second);
    assertThat(log).containsExactly("added in 2", "added in 2");
  }

  @EachScheduler
  void aRescanInsideASubmittedCallGivesUpItsTurn(String scheduler) {
    CompletableFuture<Thread> changer = new CompletableFuture<>();
    start(
        under(scheduler),
        v1("a").function("slow", c -> c.await(pause.offloaded(c))),
        v1("admin")
            .function(
                "rescan",
                c -> {
                  changer.complete(Thread.currentThread());
                  rig.host.rescan();
                }));
    Future<Parameter> slow = rig.host.submit("a.slow");
    pause.awaitReached();
    drop(v2("a"));
    Future<Parameter> rescan = rig.host.submit("admin.rescan");
    eventually(() -> isDraining(result(changer)));

    pause.release();
    result(rescan);

    assertThat(result(slow).asLong()).isEqualTo(1);
    assertServing(v2("a"));
  }

  @Test
  void aSchedulerCallbackDoesNotEnterTheOldVersion() {
    start(
        v1("a"),
        v1("b")
            .declaring(
                plugin ->
                    plugin.scheduler(
                        "own",
                        (context, control) ->
                            new SchedulerPolicy() {
                              @Override
                              public void schedule(PluginProcess process, ProcessState state) {
                                control.run(process);
                              }

                              @Override
                              public boolean onNotification(List<Parameter> parameters) {
                                add(context);
                                return true;
                              }
                            })));
    assertThat(result(rig.host.submitOn("b.own", "b.version")).asLong()).isEqualTo(1);
    Background<?> upgrade = pauseAfterHandOver();
    Background<Boolean> notifier =
        untilItWaits(() -> rig.host.scheduler("b.own").sendNotification());
    result(calling);

    finish(upgrade);

    assertThat(notifier.join()).isTrue();
    assertThat(log).containsExactly("added in 2");
  }

  @ParameterizedTest
  @CsvSource({
    "ssm.simulated,BLOCKING",
    "ssm.simulated,STEPPED",
    "ssm.realtime,BLOCKING",
    "ssm.realtime,STEPPED"
  })
  void aRoutineDoesNotEnterTheOldVersion(String scheduler, Style style) {
    start(under(scheduler), v1("a"));
    Background<?> upgrade = pauseAfterHandOver();
    PluginProcess model = rig.context.spawn("model", p -> Ssm.of(p).call(addingRoutine(style)));
    result(calling);

    finish(upgrade);

    awaitEnd(model);
    assertThat(log).containsExactly("added in 2");
    assertThat(call("a.count")).isEqualTo(1);
  }

  @Test
  void aSteppedRoutineThatWaitsPausesOnlyItsOwnScheduler() {
    start(
        v1("a"),
        v1("b")
            .function("model", c -> Ssm.of(c).call(addingRoutine(Style.STEPPED)))
            .function("note", c -> log.add("next")));
    Background<?> upgrade = pauseAfterHandOver();
    Future<Parameter> model = rig.host.submitOn("ssm.realtime", "b.model");
    result(calling);
    Background<Parameter> next =
        untilItWaits(() -> result(rig.host.submitOn("ssm.realtime", "b.note")));

    assertUnrelatedSubmitCompletes();

    finish(upgrade);
    result(model);
    next.join();
    assertThat(log).containsExactly("added in 2", "next");
  }

  private Routine<Long> addingRoutine(Style style) {
    if (style == Style.BLOCKING) {
      return Routine.blocking(
          ssm -> {
            add(rig.context);
            return 0L;
          });
    }
    return new Routine<>() {
      @Override
      protected void step(Timeline time) {
        add(rig.context);
        leave(0L);
      }
    };
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void anEventAfterHandOverGoesToTheNewVersion(Style style) {
    Function<Edition, Edition> withWorker =
        edition ->
            edition.onStart(
                c -> {
                  Address in = join(c, "a.in");
                  spawn(
                      c,
                      "worker",
                      style,
                      (p, last) -> p.eventQueue("q").next(in),
                      just(p -> log.add("taken by " + edition.version)));
                });
    start(withWorker.apply(v1("a")), v1("b"));
    Background<?> upgrade =
        upgradeUntilPause(withWorker.apply(v2("a")).onStart(c -> pause.block()));
    send("a.in", 1);
    assertUnrelatedSubmitCompletes();

    finish(upgrade);

    eventually(() -> !log.isEmpty());
    assertThat(log).containsExactly("taken by 2");
  }

  @Test
  void aHeldCallReachesTheOldVersionIfTheUpgradeFails() {
    start(v1("a"));
    Background<?> upgrade =
        upgradeUntilPause(v2("a").onStart(c -> pause.block()).failingIn(Edition.Callback.START));
    Background<Long> held = untilItWaits(() -> call("a.add"));

    pause.release();
    upgrade.join();

    assertThat(held.join()).isEqualTo(1);
    assertThat(call("a.count")).isEqualTo(1);
  }
}
