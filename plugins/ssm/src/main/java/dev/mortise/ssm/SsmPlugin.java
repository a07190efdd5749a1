package dev.mortise.ssm;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.function.Supplier;

/** The bundled plugin {@code ssm}. The host finds it; nothing else needs this class. */
public final class SsmPlugin implements Plugin {
  private Supplier<Value> maxSteps = () -> Value.NOTHING;
  private Supplier<Value> lateMillis = maxSteps;

  /** For {@link java.util.ServiceLoader}. */
  public SsmPlugin() {}

  @Override
  public void configure(Definitions plugin) {
    plugin.name("ssm").help("Schedulers in model time, after the Sparse Synchronous Model");
    maxSteps =
        plugin.option(
            "maxSteps",
            Value.of(EngineCore.DEFAULT_MAX_STEPS),
            "How many turns one instant may take before it counts as endless");
    lateMillis =
        plugin.option(
            "lateMillis", Value.of(1000), "How late ssm.realtime may run before it warns");
    plugin.scheduler(
        "simulated",
        (context, control) -> new SimulatedPolicy(context, control, maxSteps.get().asLong()));
    plugin.scheduler(
        "realtime",
        (context, control) ->
            new RealtimePolicy(
                context, control, maxSteps.get().asLong(), lateMillis.get().asLong()));
  }

  @Override
  public void initialize(Context context) {
    if (maxSteps.get().asLong() <= 0 || lateMillis.get().asLong() <= 0) {
      throw new PluginException("the options ssm.maxSteps and ssm.lateMillis must be above 0");
    }
  }
}
