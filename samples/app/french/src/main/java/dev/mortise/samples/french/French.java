package dev.mortise.samples.french;

import dev.mortise.samples.app.spi.Greeting;

/** Listed under the interface's name in {@code META-INF/services}. */
public final class French implements Greeting {
  @Override
  public String greet(String name) {
    return "Bonjour, " + name;
  }
}
