package dev.mortise.samples.app.spi;

/** The application's own extension point. */
public interface Greeting {
  String greet(String name);
}
