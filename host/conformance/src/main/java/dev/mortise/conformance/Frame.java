package dev.mortise.conformance;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.ssm.ModelTime;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.ScheduledLong;
import dev.mortise.ssm.ScheduledVariable;
import dev.mortise.ssm.Timeline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** One activation of a case's routine: its names, and the statements that never block. */
final class Frame {
  private final JsonNode routines;
  private final JsonNode routine;
  private final Map<String, ScheduledLong> globals;
  private final List<List<Object>> log;
  private final Timeline time;
  private final Map<String, Long> integers = new HashMap<>();
  private final Map<String, ScheduledLong> variables = new HashMap<>();

  Frame(
      JsonNode routines,
      String name,
      Map<String, ScheduledLong> globals,
      List<List<Object>> log,
      Timeline time) {
    this.routines = routines;
    this.routine = routines.required(name);
    this.globals = globals;
    this.log = log;
    this.time = time;
  }

  JsonNode body() {
    return routine.required("body");
  }

  /** Returns the variables of a wait. */
  ScheduledVariable[] awaited(JsonNode statement) {
    return statement.valueStream().skip(1).map(this::variable).toArray(ScheduledVariable[]::new);
  }

  /** Returns the children of a par. */
  Routine<?>[] children(JsonNode statement, Function<Frame, Routine<?>> style) {
    return statement.valueStream().skip(1).map(this::child).map(style).toArray(Routine<?>[]::new);
  }

  private Frame child(JsonNode call) {
    Frame child = new Frame(routines, call.get(0).asText(), globals, log, time);
    for (int i = 0; i < call.get(1).size(); i++) {
      child.integers.put(child.routine.get("ints").get(i).asText(), evaluate(call.get(1).get(i)));
    }
    for (int i = 0; i < call.get(2).size(); i++) {
      child.variables.put(child.routine.get("vars").get(i).asText(), variable(call.get(2).get(i)));
    }
    return child;
  }

  /** Returns the block of an if, a repeat or a loop, with how often it runs. */
  Map.Entry<JsonNode, Long> block(JsonNode statement) {
    return switch (statement.get(0).asText()) {
      case "if" -> Map.entry(statement.get(evaluate(statement.get(1)) != 0 ? 2 : 3), 1L);
      case "repeat" -> Map.entry(statement.get(2), evaluate(statement.get(1)));
      default -> Map.entry(statement.get(1), Long.MAX_VALUE);
    };
  }

  void execute(JsonNode statement) {
    JsonNode first = statement.get(1);
    switch (statement.get(0).asText()) {
      case "var" -> variables.put(first.asText(), time.newLong("", evaluate(statement.get(2))));
      case "set" -> variable(first).set(evaluate(statement.get(2)));
      case "after" -> variable(statement.get(2)).after(evaluate(first), evaluate(statement.get(3)));
      case "cancel" -> variable(first).cancel();
      case "log" -> log.add(List.of(time.now(), first.asText(), evaluate(statement.get(2))));
      default -> throw new IllegalArgumentException("unknown statement " + statement);
    }
  }

  private ScheduledLong variable(JsonNode name) {
    return requireNonNull(
        globals.getOrDefault(name.asText(), variables.get(name.asText())), name.asText());
  }

  private long evaluate(JsonNode expression) {
    if (!expression.isArray()) {
      return expression.isNumber()
          ? expression.asLong()
          : requireNonNull(integers.get(expression.asText()));
    }
    JsonNode first = expression.get(1);
    return switch (expression.get(0).asText()) {
      case "now" -> time.now();
      case "get" -> variable(first).get();
      case "last" ->
          variable(first).lastUpdated() == ModelTime.NEVER ? -1 : variable(first).lastUpdated();
      case "updated" -> variable(first).isUpdatedNow() ? 1 : 0;
      default -> apply(expression.get(0).asText(), evaluate(first), evaluate(expression.get(2)));
    };
  }

  private static long apply(String operator, long a, long b) {
    return switch (operator) {
      case "+" -> a + b;
      case "-" -> a - b;
      case "*" -> a * b;
      case "%" -> a % b;
      case "<" -> a < b ? 1 : 0;
      case "==" -> a == b ? 1 : 0;
      default -> throw new IllegalArgumentException("unknown operator " + operator);
    };
  }
}
