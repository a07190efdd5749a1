package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The commands on a folder that is given with {@code --isolated}. */
class IsolatedCommandsTest extends Commands {
  private static JarBuilder library() {
    return JarBuilder.plugin(
        "library",
        """
        plugin.option("shelves", Value.of(3), "How many there are");
        plugin.publish(Catalogue.class, title -> new Book(title, 120));
        plugin.function("place", "-> STR", "Says where it is", (c, a) -> Value.of("upstairs"));
        """,
        """
        public record Book(String title, int pages) {}
        public interface Catalogue { Book find(String title); }
        """);
  }

  @Test
  void theCheckoutGivesTheSamePriceAndCanBeTraced() throws IOException {
    String price =
        output(
            "call", "--isolated", sample("checkout"), "--trace", "t.json", "checkout.price", ORDER);

    assertThat(price)
        .isEqualTo(output("call", "--plugins", sample("checkout"), "checkout.price", ORDER));
    assertThat(json(Files.readString(directory.resolve("t.json"))).findValuesAsText("name"))
        .contains("checkout.price", "tax.rate");
  }

  /** Only model time fixes the order in which the outcomes come. */
  @Test
  void thePipelineGivesTheSameOutcomes() throws IOException {
    Files.writeString(
        directory.resolve("mortise.json"), "{\"version\": 1, \"scheduler\": \"ssm.simulated\"}");

    assertThat(output("call", "--isolated", sample("pipeline"), "orders.place", "3", "9", "4"))
        .contains("shipped 3", "refused 9", "shipped 4")
        .isEqualTo(output("call", "--plugins", sample("pipeline"), "orders.place", "3", "9", "4"));
  }

  @Test
  void checkProvesAnIsolatedPluginsUses() {
    drop("library.jar", library());
    drop("reader.jar", JarBuilder.plugin("reader", "plugin.use(\"library.place\", \"-> INT\");"));

    Child.Result result = mortise("check", "--isolated", "plugins");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.out() + result.err()).contains("reader", "library.place", "INT");
    assertThat(result).isEqualTo(mortise("check", "--plugins", "plugins"));
  }

  @Test
  void describeShowsTheSameEntries() {
    drop("library.jar", library());

    assertThat(output("describe", "--isolated", "plugins", "library"))
        .contains("Says where it is", "How many there are", "pages")
        .isEqualTo(output("describe", "library"));
  }

  @Test
  void describeWritesTheSameInterface() {
    drop("library.jar", library());

    assertThat(output("describe", "--java", "--isolated", "plugins", "library"))
        .contains("record Book(", "Book find(")
        .isEqualTo(output("describe", "--java", "library"));
  }

  @Test
  void aLockFileKeepsAChangedJarFromRunning() {
    drop("library.jar", library());
    assertThat(output("lock", "--isolated", "plugins")).startsWith("pinned 1 JAR");
    assertThat(output("check", "--isolated", "plugins")).contains("no problems");
    drop("library.jar", JarBuilder.plugin("library", "new java.io.File(\"ran\").createNewFile();"));

    Child.Result result = mortise("check", "--isolated", "plugins");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.out() + result.err()).contains("library.jar", "mortise.lock");
    assertThat(directory.resolve("ran")).doesNotExist();
  }

  @Test
  void installRunsNoneOfThePluginInTheCommandsJvm() {
    Path jar =
        JarBuilder.plugin(
                "shy",
                """
                if (!System.getProperty("sun.java.command").contains("ChildMain")) System.exit(9);
                plugin.function("get", "-> STR", (c, a) -> Value.of("here"));
                """)
            .writeTo(directory.resolve("shy.jar"));

    assertThat(output("install", "--isolated", "apart", jar.toString()))
        .startsWith("installed shy")
        .contains(" in apart/");
    assertThat(output("call", "--isolated", "apart", "shy.get")).isEqualTo("here");
  }

  @Test
  void whatAChildPrintsIsNamedAndMaskedAndStaysOutOfTheResult() throws IOException {
    drop(
        "db.jar",
        JarBuilder.plugin(
            "db",
            """
            var key = plugin.secret("key", "");
            plugin.function("connect", "-> INT", (c, a) -> {
              System.err.println("error with " + key.get());
              System.out.print("output with " + key.get());
              return Value.of(1);
            });
            """));

    Child.Result result =
        mortise("call", "--json", "--isolated", "plugins", "--set", "db.key=hunter2", "db.connect");

    assertThat(json(result.out())).isEqualTo(json("{\"type\": \"INT\", \"value\": 1}"));
    assertThat(result.err().lines())
        .containsExactlyInAnyOrder("[db] error with (secret)", "[db] output with (secret)");
  }

  @Test
  void aNativeCrashIsReportedWithItsSignal() throws IOException {
    drop(
        "wild.jar",
        JarBuilder.plugin(
            "wild",
            """
            plugin.function("write", "", (c, a) -> {
              var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
              field.setAccessible(true);
              ((sun.misc.Unsafe) field.get(null)).putLong(0, 0);
              return null;
            });
            """));

    Child.Result result = mortise("call", "--json", "--isolated", "plugins", "wild.write");

    JsonNode error = json(result.out()).get("error");
    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(error.get("message").asText())
        .contains("the JVM of plugin wild", "signal 6, SIGABRT", "SIGSEGV");
  }
}
