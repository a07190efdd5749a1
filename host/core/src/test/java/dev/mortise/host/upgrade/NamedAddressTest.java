package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.event.Address;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.PluginState;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A named address stays valid for whoever holds it. */
class NamedAddressTest extends Upgrades {
  private static Edition service(int version) {
    return new Edition("svc", version).onStart(c -> join(c, "svc.inbox"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"upgrade", "exclusive upgrade", "disable and enable", "upgrade while disabled"})
  void anAddressThatWasLookedUpOnceKeepsItsEventsAndTakesMore(String change) {
    start(change.startsWith("exclusive") ? builder().exclusive("svc") : builder(), service(1));
    Address heldByPlugin = rig.context.address("svc.inbox");
    Address heldByApplication = rig.host.address("svc.inbox");
    queue().push(heldByPlugin, outbox(), Value.of(1));

    if (change.contains("disable")) {
      rig.host.disable("svc");
    }
    if (change.contains("upgrade")) {
      offer(service(2));
    }
    if (change.contains("disable")) {
      rig.host.enable("svc");
    }

    rig.assertState("svc", PluginState.ACTIVE);
    queue().push(heldByPlugin, outbox(), Value.of(2));
    queue().push(heldByApplication, outbox(), Value.of(3));
    assertThat(Stream.generate(() -> receive("svc.inbox")).limit(3).toList())
        .containsExactly(1L, 2L, 3L);
  }

  @Test
  void aPushToADisabledPluginFails() {
    start(service(1));
    Address inbox = rig.host.address("svc.inbox");

    rig.host.disable("svc");

    assertFailure(() -> queue().push(inbox, outbox(), Value.of(1)), "svc.inbox");
  }

  @Test
  void theOldVersionsStopCannotLeaveAnAddressThatTheNewOneJoined() {
    start(service(1).onStop(c -> c.eventQueue("q").leave(c.address("svc.inbox"))));
    send("svc.inbox", 1);

    upgrade(service(2));

    send("svc.inbox", 2);
    assertThat(List.of(receive("svc.inbox"), receive("svc.inbox"))).containsExactly(1L, 2L);
  }
}
