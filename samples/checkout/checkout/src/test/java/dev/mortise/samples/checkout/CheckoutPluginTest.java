package dev.mortise.samples.checkout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import dev.mortise.api.value.Value;
import dev.mortise.samples.money.MoneyPlugin;
import dev.mortise.testkit.TestHost;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CheckoutPluginTest {
  private static final Value ORDER =
      Value.of(
          Map.of(
              "country",
              Value.of("DE"),
              "items",
              Value.of(
                  List.of(Value.of(Map.of("price", Value.of("12.50"), "quantity", Value.of(4)))))));

  private final CheckoutPlugin.Tax tax = mock(CheckoutPlugin.Tax.class);

  @RegisterExtension
  final TestHost host =
      TestHost.of(new CheckoutPlugin(), new MoneyPlugin())
          .standIn("tax", CheckoutPlugin.Tax.class, tax);

  @Test
  void taxesWhatIsLeftAfterTheDiscount() {
    when(tax.rate("DE")).thenReturn(new BigDecimal("0.19"));
    host.standIn("discount.rate", (context, args) -> Value.of("0.10"));

    assertThat(host.call("checkout.price", ORDER).asMap())
        .containsEntry("total", Value.of("53.55"));
  }

  @Test
  void worksWithNoDiscountPlugin() {
    when(tax.rate("DE")).thenReturn(new BigDecimal("0.19"));

    assertThat(host.call("checkout.price", ORDER).asMap())
        .containsEntry("total", Value.of("59.50"));
  }
}
