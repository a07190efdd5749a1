package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DrainTest {
  private static final String SLOW =
      """
      plugin.function("slow", "-> STR", (c, a) -> { c.call("gate.pass"); return c.call("a.get"); });
      """;

  @RegisterExtension final Rig rig = new Rig();

  private final Semaphore entered = new Semaphore(0);
  private final CountDownLatch open = new CountDownLatch(1);
  private volatile Runnable afterGate = () -> {};
  private final Plugin gate =
      plugin ->
          plugin
              .name("gate")
              .function(
                  "pass",
                  "",
                  (context, args) -> {
                    entered.release();
                    open.await();
                    afterGate.run();
                    return null;
                  });

  private static <T> CompletableFuture<T> onThread(String name, Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task, name).start());
  }

  private CompletableFuture<Parameter> startSlowCall(HostBuilder builder) {
    rig.drop("a.jar", answering("a", "one", SLOW, ""));
    Host host = rig.start(builder);
    CompletableFuture<Parameter> call = onThread("slow caller", () -> host.call("a.slow"));
    entered.acquireUninterruptibly();
    rig.drop("a.jar", answering("a", "two"));
    return call;
  }

  private CompletableFuture<List<PluginStatus>> beginDrain(Supplier<List<PluginStatus>> change) {
    CompletableFuture<List<PluginStatus>> changed = onThread("changer", change);
    eventually(
        () ->
            Thread.getAllStackTraces().values().stream()
                .flatMap(Stream::of)
                .anyMatch(frame -> frame.getClassName().endsWith(".Drain")));
    return changed;
  }

  @Test
  void aRunningCallReentersTheOldVersionAndEndsBeforeTheSwap() {
    CompletableFuture<Parameter> call = startSlowCall(rig.builder(gate));
    CompletableFuture<?> swap = beginDrain(rig.host::rescan);

    open.countDown();

    assertThat(call.join()).hasToString("one");
    swap.join();
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void aRunningCallThatWaitsForAnotherThreadsCallDoesNotDeadlock() {
    CompletableFuture<Parameter> call =
        startSlowCall(rig.builder(gate).limit(Limit.DRAIN_MILLIS, 100_000));
    afterGate = () -> onThread("helper", () -> rig.get("a")).join();
    CompletableFuture<?> swap = beginDrain(rig.host::rescan);

    open.countDown();

    assertThat(call.join()).hasToString("one");
    swap.join();
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void aCallThatOutlastsTheDeadlineFailsTheSwapAndIsNamed() {
    CompletableFuture<Parameter> call =
        startSlowCall(rig.builder(gate).limit(Limit.DRAIN_MILLIS, 100));

    rig.host.rescan();
    rig.assertState(
        "a",
        PluginState.FAILED,
        "drainMillis",
        "thread 'slow caller' is still in a.slow > gate.pass");
    assertFailure(() -> rig.host.disable("a"), "nothing was changed", "slow caller");
    assertThat(rig.get("a")).isEqualTo("one");

    open.countDown();
    assertThat(call.join()).hasToString("one");
    rig.host.rescan();
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void unloadingDrainsCallsAndEndsProcessesTimersAndAddresses() {
    rig.drop(
        "a.jar",
        answering(
            "a",
            "one",
            SLOW + "plugin.function(\"address\", \"-> VARIABLE\", (c, a) -> own);",
            """
            Address own;
            public void start(Context c) {
              own = c.newAddress();
              c.eventQueue("q").join(own);
              c.eventQueue("q").join(c.address("a.named"));
              c.spawn("sleeper", p -> p.sleep(Duration.ofDays(1)));
              c.spawnStepped("puller", p -> Step.await(c.eventQueue("q").next(own), (q, e) -> Step.done()));
            }
            """));
    Host host = rig.start(gate);
    List<Address> addresses =
        new ArrayList<>(List.of(host.call("a.address").as(Address.class), host.address("a.named")));
    CompletableFuture<Parameter> call = onThread("slow caller", () -> host.call("a.slow"));
    entered.acquireUninterruptibly();
    CompletableFuture<?> unloaded = beginDrain(() -> host.unload("a"));

    open.countDown();
    unloaded.join();

    assertThat(call.join()).hasToString("one");
    assertThat(host.processes()).isEmpty();
    addresses.forEach(
        address ->
            assertFailure(
                () -> host.eventQueue("q").push(address, address, Value.of(1)), "has not joined"));
    eventually(() -> host.findLeaks().isEmpty());
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aSchedulersPluginIsNotSwappedUnderAttachedProcesses() throws IOException {
    String scheduler = "plugin.scheduler(\"own\", (c, control) -> (p, state) -> control.run(p));";
    Path jar = rig.drop("a.jar", answering("a", "one", scheduler, ""));
    Context context = rig.live();
    PluginProcess guest =
        context
            .newProcess("guest")
            .scheduler(context.scheduler("a.own"))
            .kernel(context.newKernel(p -> p.sleep(ofDays(1))))
            .start();

    Files.delete(jar);
    rig.host.rescan();
    rig.assertState("a", PluginState.ACTIVE, "its file has gone", "process 'guest'");
    rig.drop("a.jar", answering("a", "two", scheduler, ""));
    rig.host.rescan();
    rig.assertState(
        "a",
        PluginState.FAILED,
        "process 'guest' of plugin test is attached to its scheduler a.own");
    assertFailure(() -> rig.host.disable("a"), "process 'guest'");

    guest.terminate();
    awaitEnd(guest);
    rig.host.rescan();
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void aLifecycleCallbackCannotChangeThePlugins() {
    rig.start(
        new Plugin() {
          @Override
          public void configure(Definitions plugin) {
            plugin.name("a");
          }

          @Override
          public void stop(Context context) {
            rig.host.rescan();
          }
        });

    rig.host.disable("a");

    rig.awaitWarning("stopping a", "cannot change the host's plugins");
  }
}
