package dev.mortise.host.isolation.spi;

/** An extension point whose methods cross by value. */
public interface Greeter {
  record Guest(String name, int companions) {}

  String greet(Guest guest);

  default String language() {
    return "none";
  }
}
