package dev.mortise.samples.stock;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.Value;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Passes on the orders that it can serve. Its inbox has a name, so waiting orders outlive an
 * upgrade.
 */
public final class StockPlugin implements Plugin {
  private static final long FIRST_STOCK = 10;

  private final AtomicLong onShelf = new AtomicLong();

  @Override
  public void configure(Definitions plugin) {
    plugin.name("stock").version("1.0.0");
    plugin.function(
        "left",
        "-> INT",
        "How many items are in stock",
        (context, args) -> Value.of(onShelf.get()));
  }

  @Override
  public void initialize(Context context) {
    onShelf.set(context.inherited().map(Value::asLong).orElse(FIRST_STOCK));
    context.eventQueue("orders").join(context.address("stock.inbox"));
  }

  @Override
  public void start(Context context) {
    context
        .newProcess("stock")
        .autoTerminated()
        .kernel(context.newSteppedKernel(this::serve))
        .start();
  }

  @Override
  public Value handOver(Context context) {
    return Value.of(onShelf.get());
  }

  private Step serve(Context context) {
    EventQueue queue = context.eventQueue("orders");
    Address inbox = context.address("stock.inbox");
    return Step.await(
        queue.next(inbox),
        (process, received) -> {
          Event order = received.orElseThrow();
          long quantity = order.payload().asLong();
          if (quantity > 0 && quantity <= onShelf.get()) {
            onShelf.addAndGet(-quantity);
            queue.push(process.address("shipping.inbox"), order.origin(), order.payload());
          } else {
            queue.push(order.origin(), inbox, Value.of("refused " + quantity));
          }
          return serve(process);
        });
  }
}
