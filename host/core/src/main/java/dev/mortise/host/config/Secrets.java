package dev.mortise.host.config;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.PluginException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The values that secret options have had in one host. Thread-safe. */
public final class Secrets {
  private final Set<String> values = ConcurrentHashMap.newKeySet();

  public void add(String value) {
    if (!value.isBlank()) {
      values.add(value);
    }
  }

  /** Returns a text with every secret in it replaced. */
  public String hide(String text) {
    if (values.isEmpty()) {
      return text;
    }
    // Longest first, since one secret may hold another.
    return text.replaceAll(
        values.stream()
            .sorted(Comparator.comparingInt(String::length).reversed())
            .map(Pattern::quote)
            .collect(joining("|")),
        "(secret)");
  }

  /** Returns an exception, or a stand-in for it if printing it would show a secret. */
  public @Nullable Throwable hideIn(@Nullable Throwable thrown) {
    if (thrown == null || values.isEmpty()) {
      return thrown;
    }
    StringWriter printed = new StringWriter();
    try {
      thrown.printStackTrace(new PrintWriter(printed));
    } catch (RuntimeException e) {
      return null;
    }
    String hidden = hide(printed.toString());
    if (hidden.equals(printed.toString())) {
      return thrown;
    }
    Throwable standIn = new PluginException(hidden.stripTrailing());
    standIn.setStackTrace(new StackTraceElement[0]);
    return standIn;
  }
}
