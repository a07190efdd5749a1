package dev.mortise.host.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Which classes the first start of a host loads, in a JVM of its own. */
class LightStartTest {
  private static final Pattern LOADED = Pattern.compile("(dev\\.mortise\\.\\S+) source: ");

  @RegisterExtension final Rig rig = new Rig();

  /** Starts a host, and calls its one plugin. */
  public static final class Application {
    private Application() {}

    public static void main(String[] arguments) {
      try (Host host = Host.builder().pluginFolder(Path.of("plugins")).start()) {
        System.out.println(host.call("echo.same", Value.of(1)).asLong());
      }
    }
  }

  /** With one processor the preloader does not run, so the start loads only what it needs. */
  @Test
  void thePreloaderListsOnlyClassesThatAStartNeeds() {
    rig.drop(
        "echo.jar",
        JarBuilder.plugin(
            "echo", "plugin.function(\"same\", \"INT -> INT\", (c, a) -> a.get(0));", ""));
    List<String> options = List.of("-XX:ActiveProcessorCount=1", "-verbose:class");

    Child.Result result = Child.java(rig.root, options, Application.class).finish();

    assertThat(result.exitCode()).as("%s", result.err()).isZero();
    List<String> loaded =
        LOADED.matcher(result.out()).results().map(match -> match.group(1)).toList();
    assertThat(Preloader.CLASSES).isSubsetOf(loaded);
  }
}
