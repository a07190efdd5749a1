package dev.mortise.run;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.function.Supplier;

/** The bundled plugin {@code run}. The host finds it; nothing else needs this class. */
public final class RunPlugin implements Plugin {
  private Supplier<Value> slice = () -> Value.NOTHING;
  private Supplier<Value> limit = slice;

  /** For {@link java.util.ServiceLoader}. */
  public RunPlugin() {}

  @Override
  public void configure(Definitions plugin) {
    plugin.name("run").help("Schedulers on the wall clock, and sequencers");
    slice =
        plugin.option(
            "slice",
            Value.of(50),
            "Milliseconds that run.roundrobin lets a process run while others are ready");
    limit =
        plugin.option(
            "limit", Value.of(0), "How many processes run.parallel runs at once; 0 for no limit");
    plugin.scheduler(
        "roundrobin", (context, control) -> new RoundRobin(control, slice.get().asLong()));
    plugin.scheduler("parallel", (context, control) -> new Parallel(control, limit.get().asLong()));
    plugin.sequencer("stack", KernelLine::stack);
    plugin.sequencer("queue", KernelLine::queue);
  }

  @Override
  public void initialize(Context context) {
    if (slice.get().asLong() <= 0) {
      throw new PluginException("option run.slice must be above 0, not " + slice.get());
    }
    if (limit.get().asLong() < 0) {
      throw new PluginException("option run.limit cannot be negative: " + limit.get());
    }
  }
}
