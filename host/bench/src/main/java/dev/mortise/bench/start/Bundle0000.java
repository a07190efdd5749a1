package dev.mortise.bench.start;

import dev.mortise.bench.spi.Greeting;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/** The plugin for Felix. */
public final class Bundle0000 implements BundleActivator, Greeting {
  @Override
  public void start(BundleContext context) {
    context.registerService(Greeting.class, this, null);
  }

  @Override
  public void stop(BundleContext context) {}

  @Override
  public String greet(String name) {
    return "Hello, " + name;
  }
}
