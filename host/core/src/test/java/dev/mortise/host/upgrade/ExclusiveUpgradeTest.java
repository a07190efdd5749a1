package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Definitions;
import dev.mortise.api.event.Address;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Upgrades that stop the old version first. */
class ExclusiveUpgradeTest extends Upgrades {
  private final AtomicBoolean oldIsBroken = new AtomicBoolean();
  private final AtomicBoolean newIsBroken = new AtomicBoolean();
  private final AtomicInteger port = new AtomicInteger();

  private Edition logging(int version) {
    Edition edition = new Edition("a", version);
    for (Edition.Callback callback : Edition.Callback.values()) {
      edition.on(callback, c -> log.add(callback + " " + version));
    }
    return edition;
  }

  private static Edition exclusive(Edition edition) {
    return edition.declaring(Definitions::exclusive);
  }

  private static Edition failingIf(AtomicBoolean broken, Edition edition) {
    return edition.onStart(
        c -> {
          if (broken.get()) {
            throw new IllegalStateException("a bad release");
          }
        });
  }

  /** The first version picks a free port, or locks a file; each later one wants the same. */
  private Edition holding(String resource, int version) {
    AtomicReference<AutoCloseable> held = new AtomicReference<>(() -> {});
    return new Edition("a", version)
        .onStart(
            c -> {
              if (resource.equals("port")) {
                ServerSocket socket =
                    new ServerSocket(port.get(), 1, InetAddress.getLoopbackAddress());
                held.set(socket);
                port.set(socket.getLocalPort());
              } else {
                FileChannel file =
                    FileChannel.open(
                        rig.root.resolve("data"),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.WRITE);
                held.set(file);
                file.lock();
              }
            })
        .onStop(c -> held.get().close());
  }

  @ParameterizedTest
  @ValueSource(strings = {"configure", "builder", "file"})
  void theOldVersionHandsOverAndStopsBeforeTheNewOneBegins(String declaredIn) throws IOException {
    Edition old = logging(1);
    Edition next = logging(2);
    switch (declaredIn) {
      case "configure" -> {
        start(exclusive(old));
        exclusive(next);
      }
      case "builder" -> start(builder().exclusive("a"), old);
      default ->
          start(
              builder()
                  .config(
                      Files.writeString(
                          rig.root.resolve("mortise.json"),
                          "{\"version\": 1, \"exclusive\": [\"a\"]}")),
              old);
    }
    call("a.add");
    log.clear();

    upgrade(next);

    assertThat(log).containsExactly("HAND_OVER 1", "STOP 1", "INITIALIZE 2", "START 2");
    assertThat(call("a.count")).isEqualTo(1);
  }

  @Test
  void runningCallsEndBeforeTheOldVersionStops() {
    start(
        exclusive(logging(1))
            .function(
                "slow",
                c -> {
                  pause.block();
                  log.add("call ends");
                }));
    log.clear();
    Background<Long> slow = onThread("caller", () -> call("a.slow"));
    pause.awaitReached();
    Background<?> upgrade = beginUpgrade(exclusive(v2("a")));

    pause.release();
    upgrade.join();

    assertThat(slow.join()).isEqualTo(1);
    assertThat(log).containsExactly("call ends", "HAND_OVER 1", "STOP 1");
  }

  @Test
  void aRefusedUpgradeDoesNotStopTheOldVersion() {
    start(withShortLimit(), exclusive(logging(1)).function("slow", c -> pause.block()));
    log.clear();
    onThread("importer", () -> call("a.slow"));
    pause.awaitReached();

    offer(exclusive(logging(2)));

    assertRefused("a", "drainMillis", "importer");
    assertThat(log).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"port,false", "port,true", "file,false", "file,true"})
  void callsAreHeldWhileAResourceChangesHands(String resource, boolean newcomerFails) {
    newIsBroken.set(newcomerFails);
    start(
        exclusive(holding(resource, 1)).onStop(c -> pause.block()),
        v1("user").using("a").function("relay", "-> INT", (c, args) -> c.call("a.add")));
    call("a.add");
    Background<?> upgrade =
        upgradeUntilPause(failingIf(newIsBroken, exclusive(holding(resource, 2))));
    Background<Long> direct = untilItWaits(() -> call("a.add"));
    Background<Long> nested = untilItWaits(() -> call("user.relay"));
    Future<Parameter> submitted = rig.host.submit("a.add");

    pause.release();
    upgrade.join();

    assertThat(List.of(direct.join(), nested.join(), result(submitted).asLong()))
        .containsOnly(newcomerFails ? 1L : 2L);
    assertThat(call("a.count")).isEqualTo(4);
  }

  @ParameterizedTest
  @EnumSource(names = {"INITIALIZE", "START"})
  void afterAFailureTheOldVersionStartsAgainWithItsStateAndEvents(Edition.Callback failing) {
    start(
        exclusive(v1("a"))
            .onStart(
                c -> {
                  Address in = join(c, "a.in");
                  if (c.inherited().isPresent()) {
                    c.spawn(
                        "worker",
                        p ->
                            log.add(
                                "took "
                                    + p.await(p.eventQueue("q").next(in)).orElseThrow().payload()));
                  }
                }));
    call("a.add");
    send("a.in", 7);

    offer(exclusive(v2("a")).failingIn(failing));

    assertRefused("a", "a bad release");
    assertThat(call("a.count")).isEqualTo(1);
    eventually(() -> log.contains("took 7"));
  }

  /** Returns a call that was held while neither version could start. */
  private Background<Long> failBothVersions() {
    start(failingIf(oldIsBroken, exclusive(logging(1))).onStop(c -> pause.block()));
    call("a.add");
    oldIsBroken.set(true);
    newIsBroken.set(true);
    Background<?> upgrade = upgradeUntilPause(failingIf(newIsBroken, exclusive(logging(2))));
    Background<Long> held = untilItWaits(() -> call("a.add"));
    pause.release();
    upgrade.join();
    log.clear();
    return held;
  }

  @Test
  void ifTheRestartFailsTooHeldCallsFailAndNameTheRemedy() {
    Background<Long> held = failBothVersions();

    assertFailure(held::join, "enable");
    rig.assertState("a", PluginState.FAILED, "a bad release");
  }

  @Test
  void enableTriesTheNewJarWithTheHandedOverState() {
    failBothVersions();
    newIsBroken.set(false);
    oldIsBroken.set(false);

    rig.host.enable("a");

    assertThat(call("a.version")).isEqualTo(2);
    assertThat(call("a.count")).isEqualTo(1);
  }

  @Test
  void enableThenTriesTheOldJarWithTheHandedOverState() {
    failBothVersions();
    oldIsBroken.set(false);

    rig.host.enable("a");

    assertThat(log).containsSubsequence("START 2", "START 1");
    assertThat(call("a.version")).isEqualTo(1);
    assertThat(call("a.count")).isEqualTo(1);
  }

  @Test
  void theStateOutlastsAnEnableThatFails() {
    failBothVersions();
    rig.host.enable("a");
    newIsBroken.set(false);

    rig.host.enable("a");

    assertThat(call("a.count")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"port", "file"})
  void aNewcomerThatFindsItsResourceTakenIsToldOfExclusive(String resource) {
    start(holding(resource, 1));

    offer(holding(resource, 2));

    assertRefused("a", "exclusive");
  }

  @Test
  void aBusyPortIsRecognisedBehindALibrarysException() {
    start(v1("a"));

    offer(
        v2("a")
            .onStart(
                c -> {
                  throw new IllegalStateException(
                      "no server", new BindException("Address already in use"));
                }));

    assertRefused("a", "exclusive");
  }

  @Test
  void anotherFailureSuggestsNothingOfTheKind() {
    start(v1("a"));

    offer(v2("a").failingIn(Edition.Callback.START));

    assertThat(rig.status("a").reason().orElseThrow())
        .contains("a bad release")
        .doesNotContain("exclusive");
  }
}
