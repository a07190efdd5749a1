package dev.mortise.cli;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.EntryPoint;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginStatus;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import javax.lang.model.SourceVersion;

/** Writes the interface that a caller can bind to a plugin. */
final class JavaInterface {
  private static final String VALUE = "dev.mortise.api.value.Value";
  private static final Map<String, String> TYPES =
      Map.of(
          "INT",
          "long",
          "REAL",
          "double",
          "BLN",
          "boolean",
          "STR",
          "java.lang.String",
          "BYTES",
          "byte[]",
          "VALUE",
          VALUE,
          "LIST",
          "java.util.List<" + VALUE + ">",
          "MAP",
          "java.util.Map<java.lang.String, " + VALUE + ">");
  private static final Map<String, String> BOXES =
      Map.of(
          "long", "java.lang.Long", "double", "java.lang.Double", "boolean", "java.lang.Boolean");
  private static final Set<String> OF_OBJECT =
      Set.of(
          "clone",
          "equals",
          "finalize",
          "getClass",
          "hashCode",
          "notify",
          "notifyAll",
          "toString",
          "wait");

  private JavaInterface() {}

  static String of(PluginStatus plugin) {
    List<String> members = new ArrayList<>();
    Set<String> types = new LinkedHashSet<>();
    for (Declaration function : plugin.declarations()) {
      if (function.kind() == Declaration.Kind.FUNCTION) {
        types.addAll(function.javaTypes());
        String leftOut = function.name() + " " + function.detail();
        members.add(
            function
                .javaMethod()
                .or(() -> fromPrototype(function))
                .map(method -> javadoc(function.help()) + method)
                .orElse(
                    "// No Java method fits this; call it with use: "
                        + leftOut.replaceAll("[\\\\\\p{Cc}]", "?")));
      }
    }
    members.addAll(types);
    String body =
        members.stream()
            .map(member -> "  " + member.replace("\n", "\n  "))
            .collect(joining("\n\n"));
    StringBuilder name = new StringBuilder();
    for (String word : plugin.name().split("[^A-Za-z0-9]+", -1)) {
      name.append(word.isEmpty() ? "" : Character.toUpperCase(word.charAt(0)) + word.substring(1));
    }
    do {
      name.append("Api");
    } while (types.stream().anyMatch(type -> type.contains(" " + name)));
    return javadoc(plugin.help()) + "public interface " + name + " {\n" + body + "\n}";
  }

  /** Only a fixed list of built-in types makes a method. */
  private static Optional<String> fromPrototype(Declaration function) {
    String name = EntryPoint.parse(function.name()).entry();
    String[] sides = function.detail().replaceAll("\\s*:\\s*\\w+", "").split("->", -1);
    if (!SourceVersion.isName(name)
        || name.contains(".")
        || OF_OBJECT.contains(name)
        || sides.length > 2) {
      return Optional.empty();
    }
    StringJoiner parameters = new StringJoiner(", ", "(", ");");
    String[] atoms = sides[0].isBlank() ? new String[0] : sides[0].strip().split(" +", -1);
    for (int i = 0; i < atoms.length; i++) {
      if (!TYPES.containsKey(atoms[i])) {
        return Optional.empty();
      }
      parameters.add(TYPES.get(atoms[i]) + " arg" + i);
    }
    String result = sides.length == 1 ? "" : sides[1].strip();
    return Optional.ofNullable(
            result.isEmpty() ? "void" : TYPES.get(result.replaceFirst(" *\\?$", "")))
        .map(
            type ->
                result.endsWith("?")
                    ? "java.util.Optional<" + BOXES.getOrDefault(type, type) + ">"
                    : type)
        .map(type -> type + " " + name + parameters);
  }

  /** Escapes what could end the comment, as a Unicode escape can, or be read as a tag. */
  private static String javadoc(String help) {
    return help.isBlank()
        ? ""
        : help.strip()
            .replaceAll("\\s+", " ")
            .codePoints()
            .mapToObj(
                c ->
                    Character.isISOControl(c) || "\\*@<>&".indexOf(c) >= 0
                        ? "&#" + c + ";"
                        : Character.toString(c))
            .collect(joining("", "/** ", " */\n"));
  }
}
