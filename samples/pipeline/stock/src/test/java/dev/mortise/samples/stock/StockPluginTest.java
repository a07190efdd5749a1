package dev.mortise.samples.stock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.Value;
import dev.mortise.testkit.TestHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StockPluginTest {
  @RegisterExtension final TestHost host = TestHost.of(new StockPlugin());

  @Test
  void takesFromTheShelfOnlyWhatIsThere() {
    EventQueue queue = host.host().eventQueue("orders");
    Address customer = host.host().address("test.customer");
    queue.join(customer);
    queue.join(host.host().address("shipping.inbox"));
    for (long quantity : new long[] {4, 7, 5}) {
      queue.push(host.host().address("stock.inbox"), customer, Value.of(quantity));
    }

    assertThat(host.call("stock.left").asLong()).isEqualTo(1);
  }
}
