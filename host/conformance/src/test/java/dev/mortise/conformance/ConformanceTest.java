package dev.mortise.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.mortise.fixtures.Child;
import dev.mortise.ssm.Engine;
import dev.mortise.ssm.ModelTime;
import dev.mortise.ssm.ScheduledLong;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConformanceTest {
  private static final Path CASES = Path.of("src/test/resources/cases");

  private final List<String> failures = new ArrayList<>();
  private final Conformance run = new Conformance(failures::add);

  @Test
  void passesEverySvmCase() throws IOException {
    run.runFolder(CASES.resolve("svm"), SvmCase::check);
    assertThat(failures).isEmpty();
    assertThat(run).hasToString("1877 passed, 0 failed");
  }

  @Test
  void passesEverySsmCaseInBothStyles() throws IOException {
    run.runFolder(CASES.resolve("ssm"), SsmCase::check);
    assertThat(failures).isEmpty();
    assertThat(run).hasToString("192 passed, 0 failed");
  }

  @Test
  void countsEveryLineWhateverFails(@TempDir Path folder) throws IOException {
    String program = Files.readAllLines(CASES.resolve("ssm/named.jsonl")).get(1);
    Files.write(
        Files.createDirectory(folder.resolve("ssm")).resolve("a.jsonl"),
        List.of(program.replace("[[10,", "[[11,"), program));
    Files.write(
        Files.createDirectory(folder.resolve("svm")).resolve("a.jsonl"),
        List.of(
            "{\"prototype\":\"INT\",\"valid\":false}",
            "not JSON",
            "",
            "{\"prototype\":\"INT\",\"valid\":true}"));
    Child.Result result = Child.java(folder, List.of(), Conformance.class, ".").finish();
    assertThat(result.out()).contains("a.jsonl:1", "a.jsonl:2").endsWith("2 passed, 3 failed\n");
    assertThat(result.exitCode()).isEqualTo(1);
  }

  @Test
  void steppedFibOf25FitsIn512MiB() {
    assertThat(Child.java(CASES, List.of("-Xmx512m"), Fib.class).finish())
        .isEqualTo(new Child.Result(0, "121393\n", ""));
  }

  static final class Fib {
    public static void main(String[] arguments) throws IOException {
      String line =
          Files.readAllLines(Path.of("ssm/named.jsonl")).stream()
              .filter(it -> it.contains("\"name\":\"fib"))
              .findFirst()
              .orElseThrow();
      JsonNode program =
          new ObjectMapper()
              .readTree(line.replaceFirst("\\[\"node\",\\[\\d+\\]", "[\"node\",[25]"));
      List<List<Object>> log = new ArrayList<>();
      Engine engine = new Engine();
      Map<String, ScheduledLong> globals = new HashMap<>();
      program
          .get("globals")
          .fieldNames()
          .forEachRemaining(name -> globals.put(name, engine.newLong(name, 0)));
      engine.enter(
          new SteppedProgram(new Frame(program.get("routines"), "main", globals, log, engine)));
      while (engine.isActive() || engine.nextEventTime() != ModelTime.NEVER) {
        engine.tick();
      }
      System.out.println(globals.get("result").get());
    }
  }
}
