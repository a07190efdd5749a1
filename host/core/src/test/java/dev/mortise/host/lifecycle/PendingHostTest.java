package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.relaying;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.mortise.host.Host;
import dev.mortise.host.PendingHost;
import dev.mortise.host.Rig;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PendingHostTest {
  @RegisterExtension final Rig rig = new Rig();

  public interface Answer {
    String get();
  }

  @Test
  void beforeTheStartCallsAndChangesSayThatItIsToCome() {
    rig.drop("a.jar", answering("a", "one"));

    try (Host host = rig.builder().prepare().host()) {
      assertFailure(() -> host.call("a.get"), "the host has not started");
      assertFailure(host::rescan, "the host has not started");
      assertFailure(() -> host.extensions(Supplier.class), "the host has not started");
      assertThat(host.plugins()).isEmpty();
    }
  }

  @Test
  void anEarlyBindingReachesAPluginThatUsesALateOne() {
    rig.drop("a.jar", relaying("a", "late"));
    PendingHost pending = rig.builder().prepare();

    try (Host host = pending.host()) {
      Answer answer = host.bindOptional("a", Answer.class).get();
      pending.plugin(plugin -> plugin.name("late").publish(Answer.class, () -> "two")).start();

      assertThat(answer.get()).isEqualTo("two");
      assertThat(rig.warnings).isEmpty();
    }
  }

  @Test
  void itStartsOnce() {
    PendingHost pending = rig.builder().prepare();

    try (Host unused = pending.start()) {
      assertThatIllegalStateException().isThrownBy(pending::start);
      assertThatIllegalStateException().isThrownBy(() -> pending.plugin(it -> it.name("late")));
    }
  }

  @Test
  void aClosedHostDoesNotStart() {
    PendingHost pending = rig.builder().prepare();
    pending.host().close();

    assertFailure(pending::start, "the host is closed");
  }
}
