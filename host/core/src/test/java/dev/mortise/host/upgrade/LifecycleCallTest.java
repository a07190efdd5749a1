package dev.mortise.host.upgrade;

import static dev.mortise.host.process.Futures.result;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Definitions;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Parameter;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The calls that lifecycle callbacks make while the plugins change. */
class LifecycleCallTest extends Upgrades {
  private BlockingKernel flush(boolean onExecutor) {
    return c ->
        log.add(
            "saved in "
                + (onExecutor
                    ? result(executor.submit(() -> c.call("store.add")))
                    : c.call("store.add")));
  }

  @ParameterizedTest
  @CsvSource({
    "close,false",
    "close,true",
    "disable,false",
    "disable,true",
    "disable provider,false",
    "disable provider,true",
    "unload,true",
    "upgrade,false",
    "upgrade,true"
  })
  void stopReachesItsProviderFromAnyThread(String change, boolean onExecutor) {
    start(v1("store"), v1("audit").using("store").onStop(flush(onExecutor)));
    result(executor.submit(() -> "its thread is older than the callback"));

    switch (change) {
      case "close" -> rig.host.close();
      case "disable" -> rig.host.disable("audit");
      case "disable provider" -> rig.host.disable("store");
      case "unload" -> rig.host.unload("audit");
      default -> upgrade(v2("audit"));
    }

    assertThat(log).containsExactly("saved in 1");
  }

  @Test
  void aDeclaredUseServesAnExecutorThatStopDrainsOnClose() {
    Edition store = v1("store");
    AtomicReference<FunctionHandle> add = new AtomicReference<>();
    start(
        store,
        v1("audit")
            .declaring(plugin -> add.set(plugin.use("store.add", "-> INT")))
            .function(
                "log",
                c -> {
                  Future<?> unused =
                      executor.submit(
                          () -> {
                            pause.block();
                            return add.get().call(c);
                          });
                })
            .onStop(
                c -> {
                  pause.release();
                  executor.shutdown();
                  log.add("drained " + executor.awaitTermination(30, SECONDS));
                }));
    IntStream.range(0, 10).forEach(i -> call("audit.log"));

    rig.host.close();

    assertThat(log).containsExactly("drained true");
    assertThat(store.count).hasValue(10);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void inAJointUpgradeTheOldUsersStopReachesTheNewProvider(boolean onExecutor) {
    start(v1("store"), v1("audit").using("store").onStop(flush(onExecutor)));

    upgrade(v2("store"), v2("audit").using("store"));

    assertThat(log).containsExactly("saved in 2");
    assertThat(call("store.count")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anExclusivePluginsStopReachesItsProvider(boolean onExecutor) {
    start(
        v1("store"),
        v1("audit").declaring(Definitions::exclusive).using("store").onStop(flush(onExecutor)));

    upgrade(v2("audit").declaring(Definitions::exclusive));

    assertThat(log).containsExactly("saved in 1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void handOverWaitsForItsExecutorsCallToAProvider(boolean joint) {
    start(v1("store"), v1("audit").using("store").on(Edition.Callback.HAND_OVER, flush(true)));

    upgrade(
        joint
            ? new Edition[] {v2("store"), v2("audit").using("store")}
            : new Edition[] {v2("audit")});

    assertThat(log).containsExactly("saved in 1");
    assertThat(call("store.count")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStayingPluginThatStartCallsReachesTheNewVersion(boolean declared) {
    Edition registry =
        v1("registry")
            .declaring(
                plugin -> {
                  if (declared) {
                    FunctionHandle add = plugin.use("a.add", "-> INT");
                    plugin.function("register", "-> INT", (c, args) -> add.call(c));
                  } else {
                    plugin.function("register", "-> INT", (c, args) -> c.call("a.add"));
                  }
                });
    start(v1("a"), registry);

    upgrade(v2("a").onStart(c -> log.add("reached " + c.call("registry.register"))));

    assertThat(log).containsExactly("reached 2");
    assertThat(call("a.count")).isEqualTo(1);
  }

  @Test
  void aSlowHandOverFailsNoCallOfThePluginsOwnThreads() {
    List<Future<Parameter>> calls = new CopyOnWriteArrayList<>();
    start(
        v1("a")
            .on(
                Edition.Callback.HAND_OVER,
                c -> {
                  Future<Parameter> call = executor.submit(() -> c.call("a.add"));
                  calls.add(call);
                  try {
                    call.get(calls.size() < 3 ? 30_000 : 1_200, MILLISECONDS);
                  } catch (TimeoutException e) {
                    log.add("the last call still waits");
                  }
                }));

    upgrade(v2("a"));

    assertThat(log).containsExactly("the last call still waits");
    assertThat(calls).map(call -> result(call).asLong()).containsExactly(1L, 1L, 2L);
    assertThat(call("a.count")).isEqualTo(3);
  }
}
