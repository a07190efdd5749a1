package dev.mortise.bench.spi;

/** What the peers' plugins implement. */
public interface Greeting {
  String greet(String name);
}
