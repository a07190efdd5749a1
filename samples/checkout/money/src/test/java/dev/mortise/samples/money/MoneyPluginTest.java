package dev.mortise.samples.money;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.testkit.TestHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MoneyPluginTest {
  @RegisterExtension final TestHost host = TestHost.of(new MoneyPlugin());

  private Parameter amount(String text) {
    return host.call("money.of", Value.of(text));
  }

  @Test
  void addsExactlyAndRoundsHalfToEven() {
    assertThat(host.call("money.sum", amount("0.10"), amount("0.2")))
        .isEqualTo(amount("0.30"))
        .hasToString("0.30");
    assertThat(host.call("money.times", amount("0.25"), Value.of("0.5"))).hasToString("0.12");
  }

  @Test
  void refusesAFractionOfACent() {
    assertThat(catchThrowableOfType(PluginException.class, () -> amount("1.005")).interruption())
        .isEqualTo(Interruption.NUMERIC);
  }
}
