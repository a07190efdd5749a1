package dev.mortise.bench.start;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Value;
import dev.mortise.bench.spi.Greeting;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.PluginStatus;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.apache.felix.framework.FrameworkFactory;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.launch.Framework;
import org.pf4j.JarPluginManager;
import org.pf4j.PluginManager;

/**
 * Each program loads a folder, calls every plugin once, stops, and prints its count and peak
 * memory.
 */
public final class Programs {
  private Programs() {}

  static void report(int greetings) throws IOException {
    System.out.println(greetings);
    System.out.write(Files.readAllBytes(Path.of("/proc/self/status")));
    System.out.flush();
  }

  static int count(String greeting) {
    return greeting.equals("Hello, Ada") ? 1 : 0;
  }

  /** Mortise. */
  public static final class WithMortise {
    public static void main(String[] arguments) throws IOException {
      int greetings = 0;
      try (Host host = Host.builder().pluginFolder(Path.of(arguments[0])).start()) {
        for (PluginStatus plugin : host.plugins()) {
          if (plugin.file().isPresent()) {
            greetings += count(host.call(plugin.name() + ".greet", Value.of("Ada")).asString());
          }
        }
      }
      report(greetings);
    }

    private WithMortise() {}
  }

  /** PF4J. */
  public static final class WithPf4j {
    public static void main(String[] arguments) throws IOException {
      PluginManager manager = new JarPluginManager(Path.of(arguments[0]));
      manager.loadPlugins();
      manager.startPlugins();
      int greetings = 0;
      for (Greeting greeting : manager.getExtensions(Greeting.class)) {
        greetings += count(greeting.greet("Ada"));
      }
      manager.stopPlugins();
      report(greetings);
    }

    private WithPf4j() {}
  }

  /** Apache Felix. */
  public static final class WithFelix {
    public static void main(String[] arguments) throws Exception {
      Framework framework =
          new FrameworkFactory()
              .newFramework(
                  Map.of(
                      "org.osgi.framework.storage",
                      arguments[0] + "-cache",
                      "org.osgi.framework.storage.clean",
                      "onFirstInit",
                      "org.osgi.framework.system.packages.extra",
                      Greeting.class.getPackageName()));
      framework.start();
      BundleContext context = framework.getBundleContext();
      List<Bundle> bundles = new ArrayList<>();
      for (File jar : requireNonNull(new File(arguments[0]).listFiles())) {
        bundles.add(context.installBundle(jar.toURI().toString()));
      }
      for (Bundle bundle : bundles) {
        bundle.start();
      }
      int greetings = 0;
      for (ServiceReference<Greeting> service :
          context.getServiceReferences(Greeting.class, null)) {
        greetings += count(context.getService(service).greet("Ada"));
      }
      framework.stop();
      framework.waitForStop(0);
      report(greetings);
    }

    private WithFelix() {}
  }

  /** A class loader for each JAR, and nothing else. */
  public static final class WithServiceLoader {
    public static void main(String[] arguments) throws IOException {
      int greetings = 0;
      for (File jar : requireNonNull(new File(arguments[0]).listFiles())) {
        for (Greeting greeting :
            ServiceLoader.load(
                Greeting.class, new URLClassLoader(new URL[] {jar.toURI().toURL()}))) {
          greetings += count(greeting.greet("Ada"));
        }
      }
      report(greetings);
    }

    private WithServiceLoader() {}
  }

  /** Has many stepped processes wait at once, and then ends them. */
  public static final class WithCrowd {
    public static void main(String[] arguments) throws IOException {
      int size = Integer.parseInt(arguments[1]);
      try (Host host = Host.builder().pluginFolder(Path.of(arguments[0])).start()) {
        host.submit("events.crowd", Value.of(size), Value.of(true)).join();
      }
      report(size);
    }

    private WithCrowd() {}
  }

  /**
   * Prints the nanoseconds of a call in one of a plugin's loops, in the last four of eight runs.
   */
  public static final class WithLoop {
    public static void main(String[] arguments) {
      long count = 5_000_000;
      HostBuilder builder = Host.builder().pluginFolder(Path.of(arguments[0]));
      try (Host host = builder.pluginFolder(Path.of(arguments[1])).start()) {
        long start = 0;
        for (int run = 0; run < 8; run++) {
          start = run == 4 ? System.nanoTime() : start;
          if (host.call(arguments[2], Value.of(count)).asLong() != count * (count - 1) / 2) {
            throw new IllegalStateException("the sum is wrong");
          }
        }
        System.out.println((System.nanoTime() - start) / (4.0 * count));
      }
    }

    private WithLoop() {}
  }

  /** The least that a JVM can do. */
  public static final class OneLine {
    public static void main(String[] arguments) {
      System.out.println("one line");
    }

    private OneLine() {}
  }

  /** The same, and then it waits for the end of its input. */
  public static final class OneLineThenIdle {
    public static void main(String[] arguments) throws IOException {
      System.out.println("one line");
      System.in.readAllBytes();
    }

    private OneLineThenIdle() {}
  }
}
