package dev.mortise.cli;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.settings.ConfigurationException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Results on standard output, as text or JSON, and diagnostics on standard error. */
final class Output {
  private final boolean json;
  private final boolean verbose;
  private volatile Consumer<String> diagnostics = text -> System.err.println(text);

  Output(boolean json, boolean verbose) {
    this.json = json;
    this.verbose = verbose;
  }

  /** Sends diagnostics another way, such as above a prompt. */
  void redirect(Consumer<String> target) {
    diagnostics = target;
  }

  /** Prints a report in the form that was asked for. Empty text prints nothing. */
  void report(Supplier<Value> asJson, Supplier<String> asText) {
    String text = json ? asJson.get().toJson() : harmless(asText.get());
    if (!text.isEmpty()) {
      System.out.println(text);
    }
  }

  /** Prints a function's result as it is. */
  void result(Parameter result) {
    if (json) {
      Value value = result instanceof Value plain ? plain : Value.of(result.toString());
      System.out.println(
          "{\"type\":"
              + Value.of(result.typeName()).toJson()
              + ",\"value\":"
              + value.toJson()
              + "}");
    } else if (!result.equals(Value.NOTHING)) {
      System.out.println(result);
    }
  }

  void note(String message) {
    diagnostics.accept(harmless("mortise: " + message));
  }

  void warning(String message, @Nullable Throwable cause) {
    note("warning: " + message.replace("\n", "\n  ") + stackTrace(cause));
  }

  void failure(PluginException failure) {
    boolean isUsage = failure instanceof ConfigurationException;
    note(
        (isUsage ? "" : failure.interruption() + ": ")
            + failure.getMessage()
            + stackTrace(failure));
    if (json) {
      Json error =
          new Json()
              .put("interruption", failure.interruption().name())
              .put("message", failure.reason())
              .put("calls", failure.callChain(), Value::of);
      System.out.println(new Json().put("error", error.value()).value().toJson());
    }
  }

  private String stackTrace(@Nullable Throwable cause) {
    if (!verbose || cause == null) {
      return "";
    }
    StringWriter trace = new StringWriter();
    cause.printStackTrace(new PrintWriter(trace));
    return "\n" + trace.toString().stripTrailing();
  }

  /** Shows the control characters in plugins' text, which a terminal would obey. */
  static String harmless(String text) {
    StringBuilder shown = new StringBuilder();
    for (char c : text.replace("\r\n", "\n").toCharArray()) {
      if (Character.isISOControl(c) && c != '\n' && c != '\t') {
        shown.append(String.format("\\u%04x", (int) c));
      } else {
        shown.append(c);
      }
    }
    return shown.toString();
  }

  /** Lays rows out in columns. The last column may have several lines. */
  static String table(List<List<String>> rows) {
    int columns = rows.get(0).size();
    int[] widths = new int[columns];
    for (List<String> row : rows) {
      Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length() + 2));
    }
    StringJoiner lines = new StringJoiner("\n");
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < columns - 1; i++) {
        line.append(row.get(i)).append(" ".repeat(widths[i] - row.get(i).length()));
      }
      lines.add(
          (line + row.get(columns - 1).replace("\n", "\n" + " ".repeat(line.length())))
              .stripTrailing());
    }
    return lines.toString();
  }
}
