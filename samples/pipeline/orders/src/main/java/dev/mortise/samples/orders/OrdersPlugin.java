package dev.mortise.samples.orders;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Sends orders to {@code stock}, and collects what becomes of them from {@code stock} and {@code
 * shipping}.
 */
public final class OrdersPlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("orders").version("1.0.0");
    plugin.function(
        "place",
        "INT:quantity + -> LIST",
        "Places an order for each quantity, and returns the outcomes as they come",
        (context, args) -> {
          EventQueue queue = context.eventQueue("orders");
          Address outcomes = context.address("orders.outcomes");
          for (Parameter quantity : args) {
            queue.push(context.address("stock.inbox"), outcomes, quantity);
          }
          List<Value> heard = new ArrayList<>();
          while (heard.size() < args.size()) {
            heard.add(
                queue
                    .check(context, outcomes, Duration.ofMinutes(1), Wait.SOFT)
                    .orElseThrow(() -> new PluginException("no outcome came within a minute"))
                    .payload()
                    .asValue());
          }
          return Value.of(heard);
        });
  }

  @Override
  public void initialize(Context context) {
    context.eventQueue("orders").join(context.address("orders.outcomes"));
  }
}
