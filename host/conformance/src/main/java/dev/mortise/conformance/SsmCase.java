package dev.mortise.conformance;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.api.value.PluginException;
import dev.mortise.ssm.Engine;
import dev.mortise.ssm.ModelTime;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.ScheduledLong;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Runs one SSM program on the engine, in each style. */
final class SsmCase {
  private final JsonNode program;
  private final Map<String, ScheduledLong> globals = new LinkedHashMap<>();
  private final List<List<Object>> log = new ArrayList<>();
  private long instants;

  private SsmCase(JsonNode program) {
    this.program = program;
  }

  static void check(JsonNode line) {
    new SsmCase(line).run("stepped", SteppedProgram::new);
    new SsmCase(line).run("blocking", BlockingProgram::routineOf);
  }

  private void run(String style, Function<Frame, Routine<?>> routines) {
    JsonNode expected = program.required("expect");
    String error = "";
    try (Engine engine = new Engine()) {
      program
          .required("globals")
          .properties()
          .forEach(
              global ->
                  globals.put(
                      global.getKey(),
                      engine.newLong(global.getKey(), global.getValue().asLong())));
      engine.enter(
          routines.apply(new Frame(program.required("routines"), "main", globals, log, engine)));
      try {
        drive(engine);
        Conformance.expect(style + " time", expected.path("time").asLong(-1), engine.now());
        Conformance.expect(style + " instants", expected.path("instants").asLong(-1), instants);
        globals.forEach(
            (name, variable) ->
                Conformance.expect(
                    style + " global " + name,
                    expected.required("globals").required(name).asLong(),
                    variable.get()));
      } catch (PluginException e) {
        error = e.interruption().name();
      }
    }
    Conformance.expect(style + " error", expected.path("error").asText(), error);
    Conformance.expect(
        style + " log",
        expected
            .required("log")
            .valueStream()
            .map(
                entry ->
                    List.<Object>of(
                        entry.get(0).asLong(), entry.get(1).asText(), entry.get(2).asLong()))
            .toList(),
        log);
  }

  private void drive(Engine engine) {
    tick(engine);
    for (JsonNode input : program.path("inputs")) {
      long at = input.required("at").asLong();
      while (!input.path("early").asBoolean() && engine.nextEventTime() < at) {
        tick(engine);
      }
      engine.setNow(at);
      for (Map.Entry<String, JsonNode> write : input.required("set").properties()) {
        ScheduledLong variable = requireNonNull(globals.get(write.getKey()));
        variable.cancel();
        variable.set(write.getValue().asLong());
      }
      tick(engine);
    }
    while (engine.nextEventTime()
        <= Math.min(ModelTime.NEVER - 1, program.required("limit").asLong())) {
      tick(engine);
    }
  }

  private void tick(Engine engine) {
    Conformance.expect("an instant runs", true, engine.tick());
    instants++;
  }
}
