package dev.mortise.host.isolation.spi;

import dev.mortise.api.value.PluginException;

/** An extension point whose methods cross by value. */
public interface Greeter {
  record Guest(String name, int companions) {}

  String greet(Guest guest);

  default String language() {
    return "none";
  }

  /** An application's own kind of failure. */
  final class Declined extends PluginException {
    public Declined(String reason) {
      super(reason);
    }
  }
}
