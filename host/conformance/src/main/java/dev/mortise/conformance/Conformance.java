package dev.mortise.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs every line of the case files under {@code DIR/svm} and {@code DIR/ssm}. */
public final class Conformance {
  private final ObjectMapper json = new ObjectMapper();
  private final Consumer<String> failures;
  private int passed;
  private int failed;

  Conformance(Consumer<String> failures) {
    this.failures = failures;
  }

  /** Exits with 1 if a case fails, or if there is none. */
  public static void main(String[] arguments) throws IOException {
    Conformance run = new Conformance(System.out::println);
    run.runFolder(Path.of(arguments[0], "svm"), SvmCase::check);
    run.runFolder(Path.of(arguments[0], "ssm"), SsmCase::check);
    if (run.passed + run.failed == 0) {
      System.err.println("there are no .jsonl cases in " + arguments[0] + "/svm or /ssm");
    }
    System.out.println(run);
    System.exit(run.failed == 0 && run.passed > 0 ? 0 : 1);
  }

  /** Runs a folder's cases through a check that throws for a wrong result. */
  void runFolder(Path folder, Consumer<JsonNode> check) throws IOException {
    if (!Files.isDirectory(folder)) {
      return;
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".jsonl")).sorted().toList()) {
        List<String> lines =
            new String(Files.readAllBytes(file), UTF_8).replace("\uFEFF", "").lines().toList();
        for (int i = 0; i < lines.size(); i++) {
          if (!lines.get(i).isBlank()) {
            runLine(file.getFileName() + ":" + (i + 1), lines.get(i), check);
          }
        }
      }
    }
  }

  private void runLine(String place, String line, Consumer<JsonNode> check) {
    try {
      check.accept(json.readTree(line));
      passed++;
    } catch (IOException | RuntimeException | AssertionError | VirtualMachineError e) {
      failed++;
      failures.accept(place + ": " + e);
    }
  }

  static void expect(String what, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new AssertionError(what + ": expected " + expected + " but got " + actual);
    }
  }

  @Override
  public String toString() {
    return passed + " passed, " + failed + " failed";
  }
}
