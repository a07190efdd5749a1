package dev.mortise.host.process;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A plugin whose process died of a failure shows that in its status. */
class ProcessFailureStatusTest {
  @RegisterExtension final Rig rig = new Rig();

  @EachSchedulerAndStyle
  void thePluginStaysActiveAndItsReasonNamesTheProcessAndTheFailure(String scheduler, Style style) {
    Context context = rig.live(rig.builder().defaultScheduler(scheduler));

    awaitEnd(
        context
            .newProcess("poller")
            .kernel(
                style.kernel(
                    context,
                    just(
                        p -> {
                          throw new IllegalStateException("the line is dead");
                        })))
            .start());

    eventually(() -> rig.status("test").reason().isPresent());
    rig.assertState("test", PluginState.ACTIVE, "poller", "the line is dead");
  }

  @Test
  void aProcessThatEndsOrIsTerminatedGivesNoReason() {
    Context context = rig.live();
    PluginProcess sleeper = context.spawn("sleeper", p -> p.sleep(ofDays(1)));

    awaitEnd(context.spawn("terminator", p -> sleeper.terminate()));
    awaitEnd(sleeper);

    assertThat(rig.status("test").reason()).isEmpty();
  }

  @Test
  void aSubmittedCallsFailureGoesToItsFutureAndGivesNoReason() {
    rig.start(
        plugin ->
            plugin
                .name("a")
                .function(
                    "fail",
                    "",
                    (c, args) -> {
                      throw new IllegalStateException("no luck");
                    }));

    assertFailure(() -> result(rig.host.submit("a.fail")), "no luck");

    assertThat(rig.status("a").reason()).isEmpty();
  }

  @Test
  void theNextVersionStartsWithNoReason() {
    rig.drop(
        "a.jar",
        Rig.answering(
            "a",
            "one",
            "",
            "public void start(Context c) { c.spawn(\"poller\", p -> { throw new"
                + " IllegalStateException(); }); }"));
    rig.start();
    eventually(() -> rig.status("a").reason().isPresent());

    rig.drop("a.jar", Rig.answering("a", "two"));
    rig.host.rescan();

    assertThat(rig.get("a")).isEqualTo("two");
    assertThat(rig.status("a").reason()).isEmpty();
  }
}
