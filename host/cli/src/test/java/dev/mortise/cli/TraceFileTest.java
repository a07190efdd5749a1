package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TraceFileTest extends Commands {
  private static final JarBuilder TRACED =
      JarBuilder.plugin(
              "p",
              """
              plugin.function("instant", "", (c, a) -> null);
              plugin.function("inner", "", (c, a) -> { c.sleep(Duration.ofSeconds(1)); return null; });
              plugin.function("outer", "", (c, a) -> { c.call("p.inner"); return null; });
              plugin.function("mixed", "", (c, a) -> { c.call("p.instant"); c.call("p.outer"); return null; });
              plugin.function("pause", "", (c, a) -> {
                c.sleep(Duration.ofSeconds(1)); c.suspendKernel(); c.sleep(Duration.ofSeconds(1)); return null; });
              plugin.function("kernels", "", (c, a) -> {
                var process = c.newProcess("pair").sequencer("run.queue");
                for (int i = 0; i < 2; i++) { process = process.kernel(c.newKernel(k -> k.call("p.pause"))); }
                c.await(process.start().join());
                return null; });
              plugin.function("variables", "", (c, a) -> {
                var ssm = dev.mortise.ssm.Ssm.of(c);
                var first = ssm.newVariable("x", 0.5);
                ssm.newVariable("x", 1e21);
                first.after(Duration.ofSeconds(1), 0.0005);
                c.sleep(Duration.ofSeconds(2));
                return null; });
              """)
          .attribute("Mortise-Imports", "dev.mortise.ssm");

  private String trace(String function, String file) throws IOException {
    drop("p.jar", TRACED);
    output("call", "--scheduler", "ssm.simulated", "--trace", file, function);
    return Files.readString(directory.resolve(file));
  }

  private List<JsonNode> events(String function, String category) throws IOException {
    return json(trace(function, "t.json")).findParents("cat").stream()
        .filter(event -> event.get("cat").asText().equals(category))
        .toList();
  }

  @Test
  void aCallerComesBeforeACalleeWithTheSameTimes() throws IOException {
    assertThat(events("p.outer", "call"))
        .map(call -> call.get("name").asText())
        .containsExactly("p.outer", "p.inner");
  }

  @Test
  void overlappingKernelsGetThreadsOfTheirOwn() throws IOException {
    assertThat(events("p.kernels", "call"))
        .filteredOn(call -> call.get("name").asText().equals("p.pause"))
        .map(call -> call.get("tid").asLong())
        .hasSize(2)
        .doesNotHaveDuplicates();
  }

  @Test
  void eachVariableIsACounterOfItsOwnWhateverItsNameAndSize() throws IOException {
    assertThat(events("p.variables", "variable"))
        .map(event -> event.get("name").asText() + "=" + event.at("/args/value").asDouble())
        .containsExactly("x=0.5", "x=5.0E-4", "x (2)=1.0E21");
  }

  @Test
  void thePageStacksCallsByCallerEvenIfTheyTakeNoTime() throws IOException {
    JsonNode data =
        json(
            trace("p.mixed", "t.html")
                .replaceAll("(?s).*application/json\">(.*?)</script>.*", "$1"));
    List<JsonNode> entries = new ArrayList<>();
    data.findValues("entries").forEach(track -> track.forEach(entries::add));

    assertThat(entries)
        .filteredOn(entry -> entry.get(0).asText().equals("CALL"))
        .map(entry -> entry.get(1).asText() + " " + entry.get(4))
        .containsExactly("p.mixed 0", "p.instant 1", "p.outer 1", "p.inner 2");
  }
}
