package dev.mortise.spring;

import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** Starts real applications for the tests. */
public final class TestApplication {
  private TestApplication() {}

  /** Describes an application with no web server, whose plugins are in a folder. */
  public static SpringApplicationBuilder of(Path folder, Class<?>... sources) {
    return new SpringApplicationBuilder(sources)
        .web(WebApplicationType.NONE)
        .registerShutdownHook(false)
        .properties(
            "mortise.folders=" + folder, "spring.main.banner-mode=off", "logging.level.root=off");
  }

  public static void eventually(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofSeconds(30))
        .until(condition);
  }
}
