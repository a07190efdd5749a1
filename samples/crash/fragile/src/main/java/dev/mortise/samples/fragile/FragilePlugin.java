package dev.mortise.samples.fragile;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;

/** In an ordinary folder, {@code exit} ends the application. In an isolated one, it only fails. */
public final class FragilePlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("fragile").version("1.0.0");
    plugin.function(
        "hello",
        "STR:who -> STR",
        "Greets someone",
        (context, args) -> Value.of("Hello, " + args.get(0).asString()));
    plugin.function(
        "exit",
        "",
        "Ends the JVM that this plugin runs in",
        (context, args) -> {
          System.exit(3);
          return Value.NOTHING;
        });
  }
}
