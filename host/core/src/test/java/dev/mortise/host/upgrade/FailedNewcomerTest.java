package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Value;
import dev.mortise.host.process.Style;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Nothing that a failed newcomer does to the host harms the version that goes on serving. */
class FailedNewcomerTest extends Upgrades {
  @BeforeEach
  void startOldVersion() {
    start(v1("a").onStart(c -> join(c, "a.in")));
  }

  private void offerFailing(Edition.Callback callback, BlockingKernel deed) {
    offer(
        v2("a")
            .on(callback, deed)
            .on(callback, c -> log.add("done"))
            .failingIn(Edition.Callback.START));
    assertRefused("a", "a bad release");
    assertThat(log).containsExactly("done");
  }

  @ParameterizedTest
  @EnumSource(names = {"INITIALIZE", "START", "STOP"})
  void itsLeaveOfANamedAddressDoesNothing(Edition.Callback callback) {
    send("a.in", 1);

    offerFailing(callback, c -> c.eventQueue("q").leave(join(c, "a.in")));

    send("a.in", 2);
    assertThat(List.of(receive("a.in"), receive("a.in"))).containsExactly(1L, 2L);
  }

  @ParameterizedTest
  @EnumSource(names = {"INITIALIZE", "START", "STOP"})
  void aBoxThatOnlyItJoinedGoesAway(Edition.Callback callback) {
    offerFailing(callback, c -> join(c, "a.extra"));

    assertFailure(() -> send("a.extra", 1), "has not joined");
  }

  @ParameterizedTest
  @EnumSource(names = {"INITIALIZE", "START", "STOP"})
  void itsPushesToItsOwnPluginsAddressAreDropped(Edition.Callback callback) {
    offerFailing(
        callback, c -> c.eventQueue("q").push(join(c, "a.in"), c.address("a.in"), Value.of(-1)));

    send("a.in", 1);
    assertThat(receive("a.in")).isEqualTo(1);
  }

  @Test
  void itsBroadcastDoesNotReachItsOwnPluginsAddress() {
    offerFailing(
        Edition.Callback.START, c -> c.eventQueue("q").broadcast(join(c, "a.in"), Value.of(-1)));

    send("a.in", 1);
    assertThat(receive("a.in")).isEqualTo(1);
  }

  @Test
  void aPushThatWaitsForTheCommitIsDeliveredAlthoughItsOriginHasLeft() {
    upgrade(
        v2("a")
            .onStart(
                c -> {
                  Address origin = c.newAddress();
                  EventQueue queue = c.eventQueue("q");
                  queue.join(origin);
                  queue.push(join(c, "a.in"), origin, Value.of(1));
                  queue.leave(origin);
                }));

    send("a.in", 2);
    assertThat(receive("a.in")).isEqualTo(1);
  }

  @Test
  void theSamePushIsDeliveredIfTheNewcomerSucceeds() {
    send("a.in", 1);

    upgrade(
        v2("a")
            .onStart(c -> c.eventQueue("q").push(join(c, "a.in"), c.address("a.in"), Value.of(2))));

    assertThat(List.of(receive("a.in"), receive("a.in"))).containsExactly(1L, 2L);
  }

  @ParameterizedTest
  @CsvSource({"BLOCKING,false", "BLOCKING,true", "STEPPED,false", "STEPPED,true"})
  void itsProcessesNeverRun(Style style, boolean fromExecutor) {
    AtomicBoolean ran = new AtomicBoolean();

    offerFailing(
        Edition.Callback.START,
        c -> {
          Callable<PluginProcess> spawning =
              () -> spawn(c, "early", style, just(p -> ran.set(true)));
          assertThat(fromExecutor ? result(executor.submit(spawning)) : spawning.call())
              .isNotNull();
          // Round robin would run an admitted process before this later one.
          result(
              onThread("prober", () -> result(rig.host.submit(rig.context.delay(Duration.ZERO))))
                  .future());
        });

    assertThat(ran).isFalse();
    eventually(() -> rig.host.processes().isEmpty());
  }

  @ParameterizedTest
  @EnumSource(names = {"INITIALIZE", "START"})
  void itsCallsToItsOwnNameLeaveTheOldStateAlone(Edition.Callback callback) {
    call("a.add");

    offerFailing(callback, c -> c.call("a.add"));

    assertThat(call("a.count")).isEqualTo(1);
  }
}
