package dev.mortise.samples.controller;

import static java.time.Duration.ofMillis;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.verifyNoInteractions;

import dev.mortise.api.FunctionBody;
import dev.mortise.api.event.Address;
import dev.mortise.api.value.Value;
import dev.mortise.testkit.TestHost;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ControllerPluginTest {
  private final FunctionBody heat = mock(FunctionBody.class);

  @RegisterExtension
  final TestHost host = TestHost.of(new ControllerPlugin()).standIn("sensor.heat", heat);

  @Test
  void switchesTheHeaterOnWhenTheRelayHasMoved() throws Exception {
    Address inbox = host.host().address("controller.inbox");
    host.host().eventQueue("greenhouse").push(inbox, inbox, Value.of(17.9));

    host.runFor(ofMillis(49));
    verifyNoInteractions(heat);
    host.runFor(ofMillis(1));
    verify(heat).call(any(), eq(List.of(Value.of(true))));
  }
}
