package dev.mortise.bench.start;

import dev.mortise.bench.spi.Greeting;

/** The plugin for PF4J and for the bare service loader. */
public final class Plain0000 implements Greeting {
  @Override
  public String greet(String name) {
    return "Hello, " + name;
  }
}
