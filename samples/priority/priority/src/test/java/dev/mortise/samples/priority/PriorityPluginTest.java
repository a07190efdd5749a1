package dev.mortise.samples.priority;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.testkit.TestHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PriorityPluginTest {
  @RegisterExtension final TestHost host = TestHost.of(new PriorityPlugin());

  @Test
  void runsTheHighestPriorityFirst() throws InterruptedException {
    Host live = host.host();

    Parameter order =
        live.await(
            live.submitOn(
                "priority.strict",
                "priority.race",
                Value.of(1),
                Value.of(9),
                Value.of(-3),
                Value.of(5)));

    assertThat(order).hasToString("[9,5,1,-3]");
  }
}
