package dev.mortise.bench.start;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.util.List;

/** The plugin for Mortise. */
public final class Mortise0000 implements Plugin, FunctionBody {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("p0000").version("1.0.0").function("greet", "STR -> STR", this);
  }

  @Override
  public Parameter call(Context context, List<Parameter> arguments) {
    return Value.of("Hello, " + arguments.get(0).asString());
  }
}
