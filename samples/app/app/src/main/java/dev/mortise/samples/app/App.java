package dev.mortise.samples.app;

import dev.mortise.host.Host;
import dev.mortise.samples.app.spi.Greeting;
import java.nio.file.Path;

/** Greets someone in every way that the plugins of a folder offer: {@code App FOLDER NAME}. */
public final class App {
  private App() {}

  public static void main(String[] args) {
    if (args.length != 2) {
      System.err.println("usage: App FOLDER NAME");
      System.exit(2);
    }
    try (Host host =
        Host.builder()
            .pluginFolder(Path.of(args[0]))
            .share("dev.mortise.samples.app.spi")
            .start()) {
      for (Greeting greeting : host.extensions(Greeting.class)) {
        System.out.println(greeting.greet(args[1]));
      }
    }
  }
}
