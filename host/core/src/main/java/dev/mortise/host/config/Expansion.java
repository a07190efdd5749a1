package dev.mortise.host.config;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.host.settings.ConfigurationException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Set;

/**
 * Replaces references to environment variables and files in the text of a configuration file. What
 * a reference gives is not expanded again. No message quotes the text, which may be a secret.
 */
final class Expansion {
  private static final String FORMS =
      "write ${env:NAME}, ${env:NAME:-default} or ${file:path}, or $${ for the characters ${";

  private final Path file;
  private final Set<Path> sources;

  /** Takes the configuration file, and a set that receives every file that is referred to. */
  Expansion(Path file, Set<Path> sources) {
    this.file = file;
    this.sources = sources;
  }

  static boolean appliesTo(Value value) {
    if (value.isNull()) {
      return false;
    }
    if (value.type() == BuiltinType.LIST) {
      return value.asList().stream().anyMatch(Expansion::appliesTo);
    }
    if (value.type() == BuiltinType.MAP) {
      return value.asMap().values().stream().anyMatch(Expansion::appliesTo);
    }
    return value.type() == BuiltinType.STR && value.asString().contains("${");
  }

  String expand(String text) {
    StringBuilder result = new StringBuilder();
    int done = 0;
    for (int start = text.indexOf("${"); start >= 0; start = text.indexOf("${", done)) {
      if (start > done && text.charAt(start - 1) == '$') {
        result.append(text, done, start).append('{');
        done = start + 2;
        continue;
      }
      int end = text.indexOf('}', start);
      if (end < 0) {
        throw new ConfigurationException("a ${ is not closed; " + FORMS);
      }
      result.append(text, done, start).append(resolve(text.substring(start + 2, end)));
      done = end + 1;
    }
    return result.append(text, done, text.length()).toString();
  }

  private String resolve(String reference) {
    if (reference.contains("${")) {
      throw new ConfigurationException("a reference cannot hold another; " + FORMS);
    }
    if (reference.matches("(?s)env:[A-Za-z_][\\w.]*(:-.*)?")) {
      return variable(reference.substring("env:".length()));
    }
    if (reference.matches("file:\\P{Cntrl}+")) {
      return content(reference.substring("file:".length()));
    }
    throw new ConfigurationException("a ${...} has no known form; " + FORMS);
  }

  private static String variable(String reference) {
    int split = reference.indexOf(":-");
    String name = split < 0 ? reference : reference.substring(0, split);
    String value = System.getenv(name);
    if (split >= 0 && (value == null || value.isEmpty())) {
      return reference.substring(split + 2);
    }
    if (value == null) {
      throw new ConfigurationException(
          "the environment variable "
              + name
              + " is not set; set it, or write ${env:"
              + name
              + ":-default}");
    }
    if (value.indexOf('\uFFFD') >= 0) {
      throw new ConfigurationException(
          "the environment variable "
              + name
              + " is not text in Java's locale; use a UTF-8 locale, or ${file:path}");
    }
    return value;
  }

  private String content(String path) {
    Path source;
    try {
      source = file.toAbsolutePath().resolveSibling(path);
    } catch (InvalidPathException e) {
      throw new ConfigurationException("${file:...} holds no path: " + e.getReason(), e);
    }
    sources.add(source);
    if (Files.exists(source) && !Files.isRegularFile(source)) {
      throw new ConfigurationException(source + ": not a regular file");
    }
    String text = JsonFile.textOf(source);
    int end = text.length();
    while (end > 0 && (text.charAt(end - 1) == '\n' || text.charAt(end - 1) == '\r')) {
      end--;
    }
    if (end == 0) {
      // A file that is being rewritten looks like this.
      throw new ConfigurationException(source + ": the file is empty");
    }
    if (text.indexOf('\0') >= 0) {
      throw new ConfigurationException(source + ": not text; save the file as UTF-8");
    }
    return text.substring(0, end);
  }
}
