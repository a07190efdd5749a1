package com.example.embedder;

import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.Isolation;
import java.nio.file.Path;

/**
 * Uses both bundled plugins, a version range, a typed call and a plugin JAR. A second argument
 * isolates that plugin, and is its heap.
 */
public final class Main {
  private Main() {}

  /** The application's own view of the plugin. */
  public interface Weather {
    String hello(String name);
  }

  public static void main(String[] args) {
    Path folder = Path.of("plugins");
    HostBuilder builder =
        args.length > 1
            ? Host.builder().isolatedFolder(folder, Isolation.defaults().withHeap(args[1]))
            : Host.builder().pluginFolder(folder);
    try (Host host =
        builder
            .plugin(plugin -> plugin.name("own").use("weather.hello", "STR").versions("[1,2)"))
            .onWarning((message, cause) -> System.out.println(message))
            .start()) {
      host.submit("weather.hello", Value.of("")).join();
      host.submitOn("ssm.simulated", "weather.hello", Value.of("")).join();
      System.out.println(host.bind("weather", Weather.class).hello(args[0]));
      ProcessHandle.current().children().forEach(child -> System.out.println("from a child"));
    }
  }
}
