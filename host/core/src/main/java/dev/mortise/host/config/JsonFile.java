package dev.mortise.host.config;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.text.JsonTree;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.text.TextEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A JSON file with a format version, and errors that name its lines. */
final class JsonFile {
  private static final int MAX_BYTES = 16 << 20;

  private final Path file;
  private final JsonTree root;
  private @Nullable Expansion expansion;

  JsonFile(Path file) {
    this.file = file;
    try {
      this.root = JsonTree.read(textOf(file));
    } catch (JsonTree.SyntaxException e) {
      throw new ConfigurationException(file + ":" + e.line() + ": " + withoutValue(e.reason()));
    }
  }

  /** A word that lacks its quotes may be a secret. */
  private static String withoutValue(String syntaxProblem) {
    return syntaxProblem
        .replaceFirst("(?s)^Unrecognized token '.*': was", "Unrecognized word without quotes: was")
        .replaceFirst("(?s)^(\".*?\": )?.*(; for a BigDecimal)", "$1the number is out of range$2");
  }

  static String textOf(Path file) {
    return decode(file, read(file));
  }

  /** Has all text expanded from now on. */
  void expandWith(Expansion given) {
    expansion = given;
  }

  boolean expands(JsonTree node) {
    return expansion != null && Expansion.appliesTo(node.value());
  }

  /** Returns a part's value, with the text in it expanded. */
  Value value(JsonTree node) {
    if (!expands(node)) {
      return node.value();
    }
    if (node.value().type() == BuiltinType.LIST) {
      return Value.of(node.elements().stream().map(this::value).toList());
    }
    if (node.value().type() == BuiltinType.MAP) {
      Map<String, Value> members = new LinkedHashMap<>();
      node.members().forEach((key, member) -> members.put(key, value(member)));
      return Value.of(members);
    }
    try {
      return Value.of(requireNonNull(expansion).expand(node.literal()));
    } catch (ConfigurationException e) {
      throw error(node, e.reason());
    }
  }

  private static byte[] read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new ConfigurationException(file + ": larger than the limit of 16 MiB");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw new ConfigurationException(file + ": no such file", e);
    } catch (IOException e) {
      throw new ConfigurationException(file + ": cannot be read: " + e, e);
    }
  }

  private static String decode(Path file, byte[] bytes) {
    Charset charset = TextEncoding.of(bytes);
    ByteBuffer input = ByteBuffer.wrap(bytes);
    try {
      return TextEncoding.withoutMark(charset.newDecoder().decode(input).toString());
    } catch (CharacterCodingException e) {
      long line =
          1
              + new String(bytes, 0, input.position(), charset)
                  .chars()
                  .filter(c -> c == '\n')
                  .count();
      throw new ConfigurationException(file + ":" + line + ": " + TextEncoding.refusal(charset), e);
    }
  }

  /** Returns the format version, or 1 if it is missing, which {@link #top} reports. */
  long version(int newest) {
    JsonTree version = object(root, "the file").get("version");
    long number = version == null ? 1 : number(version, "version");
    if (version != null && (number < 1 || number > newest)) {
      throw error(
          version,
          "format version "
              + version.value()
              + " is not known; this Mortise reads version "
              + (newest == 1 ? "1" : "1 to " + newest));
    }
    return number;
  }

  /** Returns the top-level members. Check the version first: a newer file may have other keys. */
  Map<String, JsonTree> top(String... keys) {
    Map<String, JsonTree> members = fields(root, "the file", keys);
    if (!members.containsKey("version")) {
      throw error(root, "the format version is missing; add \"version\": 1");
    }
    return members;
  }

  Map<String, JsonTree> fields(JsonTree node, String what, String... keys) {
    List<String> known = List.of(keys);
    Map<String, JsonTree> members = object(node, what);
    members.forEach(
        (key, member) -> {
          if (!known.contains(key)) {
            String suggestion = Suggestions.didYouMean(key, known);
            throw error(
                member,
                "unknown key \""
                    + key
                    + "\" in "
                    + what
                    + (suggestion.isEmpty()
                        ? "; the keys are " + String.join(", ", known)
                        : suggestion));
          }
        });
    return members;
  }

  Map<String, JsonTree> object(JsonTree node, String what) {
    return expect(node, BuiltinType.MAP, what, "an object, in { }").members();
  }

  List<JsonTree> list(JsonTree node, String what) {
    return expect(node, BuiltinType.LIST, what, "a list, in [ ]").elements();
  }

  String text(JsonTree node, String what) {
    return value(expect(node, BuiltinType.STR, what, "text, in quotes")).asString();
  }

  long number(JsonTree node, String what) {
    return expect(node, BuiltinType.INT, what, "a whole number, with no quotes").value().asLong();
  }

  boolean truth(JsonTree node, String what) {
    return expect(node, BuiltinType.BLN, what, "true or false, with no quotes").value().asBoolean();
  }

  /** Reads a path, which is relative to the file. */
  Path path(JsonTree node, String what) {
    String path = text(node, what);
    if (expansion != null && (path.isEmpty() || path.chars().anyMatch(Character::isISOControl))) {
      throw error(node, what + " is empty or holds a control character; write / between folders");
    }
    try {
      return file.toAbsolutePath().resolveSibling(path).normalize();
    } catch (InvalidPathException e) {
      throw error(node, what + " is not a path: " + e.getMessage());
    }
  }

  private JsonTree expect(JsonTree node, BuiltinType type, String what, String form) {
    if (node.value().type() != type || node.value().isNull()) {
      // What stands in the place of options may be a secret.
      String found = what.contains("options") ? node.value().typeName() : node.value().toJson();
      throw error(
          node,
          what
              + " must be "
              + form
              + ", not "
              + (found.length() > 40 ? found.substring(0, 40) + "..." : found));
    }
    return node;
  }

  /** Runs a step that holds a file's content, all of which is garbage once the step has failed. */
  static <T> T withinHeap(Path file, Supplier<T> step) {
    try {
      return step.get();
    } catch (OutOfMemoryError e) {
      throw new ConfigurationException(
          file
              + ": its values do not fit the heap of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MiB; make the file smaller, or give Java more with -Xmx",
          e);
    }
  }

  String place(JsonTree node) {
    return file + ":" + node.line();
  }

  ConfigurationException error(JsonTree node, String problem) {
    return new ConfigurationException(place(node) + ": " + problem);
  }
}
