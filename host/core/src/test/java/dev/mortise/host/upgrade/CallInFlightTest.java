package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofMillis;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.Rig;
import dev.mortise.host.process.EachScheduler;
import dev.mortise.host.process.Futures;
import dev.mortise.host.process.Style;
import dev.mortise.host.settings.Limit;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A call that has begun ends in the version where it began. */
class CallInFlightTest extends Upgrades {
  /** A transfer counts twice, so an odd count shows one that was cut in half. */
  private static Edition bank(int version, BlockingKernel betweenHalves) {
    Edition bank = new Edition("bank", version);
    return bank.function(
        "transfer",
        c -> {
          bank.count.incrementAndGet();
          betweenHalves.run(c);
          bank.count.incrementAndGet();
        });
  }

  private static Edition[] newVersions(String names) {
    return Stream.of(names.split(" "))
        .map(name -> name.equals("bank") ? bank(2, c -> {}) : v2(name))
        .toArray(Edition[]::new);
  }

  @ParameterizedTest
  @CsvSource({
    "bank,run.roundrobin,BLOCKING",
    "payer,run.roundrobin,BLOCKING",
    "bank payer,run.roundrobin,BLOCKING",
    "bank payer,run.parallel,BLOCKING",
    "bank payer,ssm.simulated,BLOCKING",
    "bank payer,ssm.realtime,BLOCKING",
    "bank,run.roundrobin,STEPPED",
    "payer,run.parallel,STEPPED",
    "bank payer,ssm.simulated,STEPPED"
  })
  void aProcessEndsItsCallWhicheverSideIsUpgraded(String upgraded, String scheduler, Style style) {
    Wait wait = style == Style.STEPPED ? Wait.HARD : Wait.SOFT;
    start(
        under(scheduler),
        bank(1, c -> c.await(pause.offloaded(c), wait)),
        v1("payer")
            .using("bank")
            .onStart(c -> spawn(c, "pay", style, just(p -> p.call("bank.transfer")))));
    pause.awaitReached();
    Edition[] next = newVersions(upgraded);
    Background<?> upgrade = beginUpgrade(next);

    pause.release();
    upgrade.join();

    assertServing(next);
    assertThat(call("bank.count")).isEqualTo(2);
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void callsThatTimeOutOneAfterAnotherInModelTimeAllEndWhileOthersWait() {
    AtomicInteger begun = new AtomicInteger();
    Edition bank =
        bank(
            1,
            c -> {
              c.await(c.notification(ofMillis(begun.incrementAndGet())));
              c.await(c.offload(() -> new CountDownLatch(1).await(3, MILLISECONDS)));
            });
    start(
        under("ssm.simulated").limit(Limit.DRAIN_MILLIS, 6000),
        bank.function("keepClock", c -> c.await(pause.offloaded(c))));
    Future<Parameter> keeper = rig.host.submit("bank.keepClock");
    pause.awaitReached();
    var transfers = Stream.generate(() -> rig.host.submit("bank.transfer")).limit(250).toList();
    eventually(() -> begun.get() == 250);
    Background<?> upgrade = beginUpgrade(v2("bank"));
    executor.execute(
        () -> {
          while (!upgrade.future().isDone()) {
            call("bank.version");
          }
        });

    pause.release();
    upgrade.join();

    result(keeper);
    transfers.forEach(Futures::result);
    assertServing(v2("bank"));
    assertThat(call("bank.count")).isEqualTo(500);
  }

  @Test
  void aPluginsOwnProcessEndsItsCallToThatPlugin() {
    start(
        bank(1, c -> c.await(pause.offloaded(c)))
            .onStart(c -> c.spawn("pay", p -> p.call("bank.transfer"))));
    pause.awaitReached();
    Background<?> upgrade = beginUpgrade(v2("bank"));

    pause.release();
    upgrade.join();

    assertServing(v2("bank"));
    assertThat(call("bank.count")).isEqualTo(2);
  }

  @Test
  void aProcessOfAPluginThatIsDisabledEndsItsCall() {
    start(
        bank(1, c -> c.await(pause.offloaded(c))),
        v1("payer").onStart(c -> c.spawn("pay", p -> p.call("bank.transfer"))));
    pause.awaitReached();
    Background<?> disabling = beginChange(() -> rig.host.disable("payer"));

    pause.release();
    disabling.join();

    assertThat(call("bank.count")).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "payer,run.roundrobin",
    "bank payer,run.roundrobin",
    "payer,run.parallel",
    "bank payer,ssm.simulated",
    "payer,ssm.realtime"
  })
  void aLeavingProcessThatLoopsOverCallsIsStoppedBetweenTwo(String upgraded, String scheduler) {
    Edition bank = bank(1, c -> c.sleep(ofMillis(5)));
    start(
        under(scheduler),
        bank,
        v1("payer")
            .using("bank")
            .onStart(
                c ->
                    c.spawn(
                        "pay",
                        p -> {
                          while (true) {
                            p.call("bank.transfer");
                          }
                        })));
    eventually(() -> bank.count.get() > 2);

    upgrade(newVersions(upgraded));

    assertThat(call("bank.count")).isEven();
    assertThat(rig.warnings).isEmpty();
  }

  @EachScheduler
  void aSubmittedCallSleepsAndReentersItsOwnVersionWhileTheUpgradeWaits(String scheduler) {
    start(
        under(scheduler),
        v1("a")
            .function(
                "slow",
                "-> INT",
                (c, args) -> {
                  c.await(pause.offloaded(c));
                  c.sleep(ofMillis(1));
                  return c.call("b.back");
                }),
        v1("b").function("back", "-> INT", (c, args) -> c.call("a.add")));

    assertASlowCallAddsOnceAcrossAnUpgrade();
  }

  private void assertASlowCallAddsOnceAcrossAnUpgrade() {
    Future<Parameter> slow = rig.host.submit("a.slow");
    pause.awaitReached();
    Background<?> upgrade = beginUpgrade(v2("a"));

    pause.release();
    upgrade.join();

    assertThat(result(slow).asLong()).isEqualTo(1);
    assertServing(v2("a"));
    assertThat(call("a.count")).isEqualTo(1);
  }

  enum Helper {
    NEW_THREAD,
    EXECUTOR,
    OFFLOAD,
    BLOCKING_PROCESS,
    STEPPED_PROCESS,
    SUBMIT
  }

  private Object addThrough(Helper helper, Context c) throws Exception {
    return switch (helper) {
      case NEW_THREAD -> onThread("helper", () -> c.call("a.add")).join();
      case EXECUTOR -> executor.submit(() -> c.call("a.add")).get();
      case OFFLOAD -> c.await(c.offload(() -> c.call("a.add")));
      case BLOCKING_PROCESS ->
          c.await(spawn(c, "helper", Style.BLOCKING, just(p -> p.call("a.add"))).join());
      case STEPPED_PROCESS ->
          c.await(spawn(c, "helper", Style.STEPPED, just(p -> p.call("a.add"))).join());
      case SUBMIT -> c.await(c.offload(() -> result(rig.host.submit("a.add"))));
    };
  }

  @ParameterizedTest
  @EnumSource(Helper.class)
  void workThatARunningCallHandsToAnotherThreadGetsThrough(Helper helper) {
    start(
        v1("a")
            .function(
                "slow",
                c -> {
                  c.await(pause.offloaded(c));
                  addThrough(helper, c);
                }));
    result(executor.submit(() -> "its thread is older than the call"));

    assertASlowCallAddsOnceAcrossAnUpgrade();
  }

  @Test
  void closeLetsACallInFlightEnd() {
    Edition bank = bank(1, c -> c.await(pause.offloaded(c)));
    start(bank);
    Future<Parameter> transfer = rig.host.submit("bank.transfer");
    pause.awaitReached();
    Background<?> closing =
        beginChange(
            () -> {
              rig.host.close();
              return true;
            });

    pause.release();
    closing.join();

    assertThat(result(transfer).asLong()).isEqualTo(1);
    assertThat(bank.count).hasValue(2);
  }

  @Test
  void closeTerminatesACallThatDoesNotEnd() {
    start(bank(1, c -> c.await(pause.offloaded(c))).onStop(c -> log.add("stopped")));
    Future<Parameter> transfer = rig.host.submit("bank.transfer");
    pause.awaitReached();

    rig.host.close();

    Rig.assertRaises(Interruption.TERMINATE, () -> result(transfer));
    assertThat(log).containsExactly("stopped");
  }

  @Test
  void aThreadThatIsInterruptedWhileItsUpgradeWaitsStaysInterrupted() {
    start(v1("a").function("slow", c -> pause.block()));
    Background<Long> caller = onThread("caller", () -> call("a.slow"));
    pause.awaitReached();
    drop(v2("a"));
    Background<?> upgrade =
        beginChange(
            () -> {
              rig.host.rescan();
              return Thread.interrupted();
            });

    upgrade.thread().interrupt();
    eventually(() -> !upgrade.thread().isInterrupted());
    pause.release();

    assertThat(upgrade.join()).isEqualTo(true);
    assertThat(caller.join()).isEqualTo(1);
    assertServing(v2("a"));
  }
}
