package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A process that the host has taken the turn from holds a Java lock, and another wants that. */
class IsolatedLockTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder vault() {
    return JarBuilder.plugin(
        "vault",
        """
        CountDownLatch held = new CountDownLatch(1);
        CountDownLatch wanted = new CountDownLatch(1);
        plugin.function("hold", "STR -> STR", (c, a) -> {
          synchronized (this) {
            held.countDown();
            wanted.await();
            return c.call(a.get(0).asString());
          }
        });
        plugin.function("want", "", (c, a) -> { held.await(); wanted.countDown(); return null; });
        plugin.function("take", "-> STR", (c, a) -> {
          held.await();
          wanted.countDown();
          synchronized (this) { return Value.of("taken"); }
        });
        """);
  }

  private void start(Plugin own) {
    Path apart = rig.root.resolve("apart");
    vault().writeTo(apart.resolve("vault.jar"));
    rig.drop("other.jar", Rig.answering("other", "old"));
    rig.start(rig.builder(own).isolatedFolder(apart).limit(Limit.DRAIN_MILLIS, 60_000));
  }

  @Test
  void aHostPluginMayCallAChildInSynchronizedCode() {
    Object lock = new Object();
    CountDownLatch arrived = new CountDownLatch(1);
    start(
        plugin -> {
          plugin.name("own");
          plugin.function(
              "first",
              "-> STR",
              (context, args) -> {
                synchronized (lock) {
                  context.spawn(
                      "second",
                      process -> {
                        arrived.countDown();
                        synchronized (lock) {
                          process.call("other.get");
                        }
                      });
                  return context.call("vault.hold", Value.of("other.get"));
                }
              });
        });

    CompletableFuture<Parameter> first = rig.host.submit("own.first");
    eventually(() -> arrived.getCount() == 0);
    rig.host.call("vault.want");

    assertThat(result(first)).hasToString("old");
    eventually(() -> rig.host.processes().isEmpty());
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aTurnThatWaitsThroughAnExecutorForALockInAChildLetsItsHolderGoOn() {
    start(
        plugin ->
            plugin
                .name("own")
                .function(
                    "take",
                    "-> STR",
                    (context, args) ->
                        CompletableFuture.supplyAsync(() -> context.call("vault.take")).join()));

    CompletableFuture<Parameter> holder = rig.host.submit("vault.hold", Value.of("other.get"));
    CompletableFuture<Parameter> taker = rig.host.submit("own.take");

    assertThat(result(holder)).hasToString("old");
    assertThat(result(taker)).hasToString("taken");
  }

  @Test
  void inSimulatedTimeAHolderThatAnUpgradeHasStoppedGoesOn() throws InterruptedException {
    CountDownLatch isUpgrading = new CountDownLatch(1);
    CountDownLatch mayEnd = new CountDownLatch(1);
    start(
        plugin -> {
          plugin.name("own");
          plugin.function(
              "pause",
              "",
              (context, args) -> {
                isUpgrading.countDown();
                mayEnd.await();
                return Value.NOTHING;
              });
        });
    rig.drop(
        "other.jar",
        JarBuilder.plugin(
            "other",
            "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(\"new\"));",
            "public void initialize(Context c) { c.call(\"own.pause\"); }"));
    CompletableFuture<Parameter> holder =
        rig.host.submitOn("ssm.simulated", "vault.hold", Value.of("other.get"));
    CompletableFuture<Parameter> taker = rig.host.submitOn("ssm.simulated", "vault.take");
    CompletableFuture<?> upgrade = CompletableFuture.runAsync(rig.host::rescan);
    isUpgrading.await();

    rig.host.call("vault.want");
    eventually(() -> rig.host.processes().toString().contains("upgrade"));
    mayEnd.countDown();

    assertThat(result(holder)).hasToString("new");
    assertThat(result(taker)).hasToString("taken");
    upgrade.join();
  }
}
