package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Runs the command as a real process, in a directory of its own. */
abstract class Commands {
  static final Path ROOT = Path.of(System.getProperty("mortise.root"));
  static final String ORDER =
      "{\"country\":\"DE\",\"items\":[{\"price\":\"12.50\",\"quantity\":4}]}";

  @TempDir Path directory;

  Child start(String... arguments) {
    return CommandJvm.start(directory, List.of(), arguments);
  }

  Child.Result mortise(String... arguments) {
    return start(arguments).finish();
  }

  /** Returns what a command prints, which must succeed with no diagnostics. */
  String output(String... arguments) {
    Child.Result result = mortise(arguments);
    assertThat(result).isEqualTo(new Child.Result(0, result.out(), ""));
    return result.out().stripTrailing();
  }

  JsonNode json(String text) throws IOException {
    return new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
  }

  void assertExit(int code, Child.Result result, String... diagnostics) {
    assertThat(result.exitCode()).as("%s", result).isEqualTo(code);
    assertThat(result.err()).contains(diagnostics).doesNotContain("\tat ");
  }

  Path drop(String file, JarBuilder jar) {
    return jar.writeTo(directory.resolve("plugins").resolve(file));
  }

  static String sample(String name) {
    return ROOT.resolve("samples/target").resolve(name).toString();
  }
}
