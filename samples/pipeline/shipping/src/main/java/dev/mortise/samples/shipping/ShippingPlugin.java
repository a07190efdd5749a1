package dev.mortise.samples.shipping;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import java.time.Duration;

/** Packs one order at a time, and tells whoever placed it. */
public final class ShippingPlugin implements Plugin {
  private static final Duration PACKING_AN_ITEM = Duration.ofMillis(10);

  @Override
  public void configure(Definitions plugin) {
    plugin.name("shipping").version("1.0.0");
  }

  @Override
  public void initialize(Context context) {
    context.eventQueue("orders").join(context.address("shipping.inbox"));
  }

  @Override
  public void start(Context context) {
    context
        .newProcess("shipping")
        .autoTerminated()
        .kernel(context.newKernel(ShippingPlugin::ship))
        .start();
  }

  private static void ship(Context process) {
    EventQueue queue = process.eventQueue("orders");
    Address inbox = process.address("shipping.inbox");
    while (true) {
      Event order = queue.pull(process, inbox, Wait.SOFT).orElseThrow();
      // An upgrade can end the process at any wait, so the order is answered before the next one.
      queue.push(order.origin(), inbox, Value.of("shipped " + order.payload()));
      process.sleep(PACKING_AN_ITEM.multipliedBy(order.payload().asLong()));
    }
  }
}
