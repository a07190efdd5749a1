package com.example.embedder;

import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import java.nio.file.Path;

/** Uses both bundled plugins, a version range, a typed call and a plugin JAR. */
public final class Main {
  private Main() {}

  /** The application's own view of the plugin. */
  public interface Weather {
    String hello(String name);
  }

  public static void main(String[] args) {
    try (Host host =
        Host.builder()
            .pluginFolder(Path.of("plugins"))
            .plugin(plugin -> plugin.name("own").use("weather.hello", "STR").versions("[1,2)"))
            .onWarning((message, cause) -> System.out.println(message))
            .start()) {
      host.submit("weather.hello", Value.of("")).join();
      host.submitOn("ssm.simulated", "weather.hello", Value.of("")).join();
      System.out.println(host.bind("weather", Weather.class).hello(args[0]));
    }
  }
}
