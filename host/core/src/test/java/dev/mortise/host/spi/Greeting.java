package dev.mortise.host.spi;

/** An application's extension point. */
public interface Greeting {
  String greet();
}
