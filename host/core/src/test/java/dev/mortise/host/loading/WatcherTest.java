package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the watcher does about an upgrade that a call blocks. */
class WatcherTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aSlowCallHoldsBackOnlyItsOwnUpgradeWhichTheWatcherTriesAgain() {
    CountDownLatch open = new CountDownLatch(1);
    rig.drop(
        "a.jar",
        answering(
            "a", "one", "plugin.function(\"slow\", \"\", (c, a) -> c.call(\"gate.pass\"));", ""));
    rig.drop("b.jar", answering("b", "one"));
    Host host =
        rig.start(
            rig.builder(
                    plugin ->
                        plugin
                            .name("gate")
                            .function(
                                "pass",
                                "",
                                (context, args) -> {
                                  context.await(
                                      context.offload(() -> open.await(1, TimeUnit.DAYS)));
                                  return null;
                                }))
                .watch(true)
                .limit(Limit.DRAIN_MILLIS, 50));
    CompletableFuture<Parameter> slow = host.submit("a.slow");
    eventually(() -> host.processes().get(0).state() == ProcessState.WAITING);

    rig.drop("a.jar", answering("a", "two"));
    rig.drop("b.jar", answering("b", "two"));
    rig.awaitWarning("still in a.slow");
    eventually(() -> rig.get("b").equals("two"));
    open.countDown();

    assertThat(slow.join()).isEqualTo(Value.NOTHING);
    eventually(() -> rig.get("a").equals("two"));
  }
}
