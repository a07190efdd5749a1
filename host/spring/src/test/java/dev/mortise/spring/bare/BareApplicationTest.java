package dev.mortise.spring.bare;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** Runs in a JVM of its own, with only what the starter itself brings. */
class BareApplicationTest {
  private static final Pattern NEEDED =
      Pattern.compile(
          "classes|(mortise|asm-9|guava|failureaccess|jackson-core-2|maven-resolver|jspecify"
              + "|spring-(core|jcl|beans|aop|context|expression|boot|boot-autoconfigure)-\\d"
              + "|micrometer-(observation|commons)|commons-logging|jakarta.annotation"
              + "|logback|slf4j|jul-to|log4j).*|test-classes");

  @EnableAutoConfiguration
  public static class App {
    public static void main(String[] args) {
      try (var context = SpringApplication.run(App.class, args)) {
        Host host = context.getBean(Host.class);
        host.unload("parts");
        System.out.println("leaks: " + host.findLeaks());
      }
    }
  }

  @Test
  void anApplicationWithoutWebActuatorOrMicrometerRunsPluginsAndShowsTheirLogs(@TempDir Path home) {
    new JarBuilder()
        .source(
            "p.Part",
            "@org.springframework.stereotype.Component class Part { Part(Context context) {"
                + " org.slf4j.LoggerFactory.getLogger(\"part\").info(context.pluginName()); } }")
        .attribute("Mortise-Components", "p")
        .writeTo(home.resolve("plugins/parts.jar"));
    JarBuilder.plugin(
            "plain",
            "",
            """
            public void start(Context context) {
              org.slf4j.LoggerFactory.getLogger("plain").info("by SLF4J");
              System.getLogger("plain").log(System.Logger.Level.WARNING, "by the JDK");
            }
            """)
        .writeTo(home.resolve("plugins/plain.jar"));
    new JarBuilder().writeTo(home.resolve("plugins/empty.jar"));
    String path =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> NEEDED.matcher(new File(entry).getName()).matches())
            .collect(joining(File.pathSeparator));

    Child.Result result =
        new Child(
                home,
                List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:TieredStopAtLevel=1",
                    "-cp",
                    path,
                    App.class.getName(),
                    "--logging.pattern.console=%p %c: %m%n"))
            .finish();

    assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
    assertThat(result.out())
        .contains("INFO part: parts", "INFO plain: by SLF4J", "WARN plain: by the JDK", "leaks: []")
        .containsPattern("INFO dev.mortise: plain .*is active")
        .containsPattern("WARN dev.mortise: empty .*lists no plugin.*has no Mortise-Components");
  }
}
