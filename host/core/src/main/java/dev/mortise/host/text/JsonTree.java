package dev.mortise.host.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON as people write it, with comments and trailing commas, and with the line of each part.
 *
 * @param value the whole part as a value; JSON's null is the null {@code STR}
 * @param literal a scalar as it was written, so that a decimal need not pass through a double
 */
public record JsonTree(
    int line, Value value, String literal, List<JsonTree> elements, Map<String, JsonTree> members) {
  /** Text that is not JSON. */
  public static final class SyntaxException extends PluginException {
    private final int line;

    SyntaxException(int line, String problem, @Nullable Throwable cause) {
      super(problem, cause);
      this.line = line;
    }

    public int line() {
      return line;
    }
  }

  public static JsonTree read(String text) {
    JsonFactory factory =
        JsonFactory.builder()
            .enable(
                JsonReadFeature.ALLOW_JAVA_COMMENTS,
                JsonReadFeature.ALLOW_YAML_COMMENTS,
                JsonReadFeature.ALLOW_TRAILING_COMMA)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
            .build();
    try (JsonParser parser = factory.createParser(text)) {
      return readAll(parser);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JsonTree readAll(JsonParser parser) throws IOException {
    try {
      if (parser.nextToken() == null) {
        throw new SyntaxException(1, "there is no JSON in it", null);
      }
      JsonTree tree = read(parser, lineOf(parser), 1);
      if (parser.nextToken() != null) {
        throw new SyntaxException(lineOf(parser), "more follows the end of the JSON", null);
      }
      return tree;
    } catch (JsonProcessingException e) {
      String problem =
          e.getOriginalMessage()
              .replaceAll("\\[Source: .*?; (line: \\d+[^\\]]*)\\]", "$1")
              .replaceAll("[:,] (enable|from) `[^`]*`( to allow)?", "");
      throw new SyntaxException(parser.currentLocation().getLineNr(), problem, e);
    }
  }

  private static JsonTree read(JsonParser parser, int line, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isScalarValue()) {
      return new JsonTree(line, scalar(parser), parser.getText(), List.of(), Map.of());
    }
    if (depth > Value.MAX_DEPTH) {
      throw new SyntaxException(
          line, "values nest deeper than the limit of " + Value.MAX_DEPTH, null);
    }
    if (token == JsonToken.START_ARRAY) {
      List<JsonTree> elements = new ArrayList<>();
      List<Value> values = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        JsonTree element = read(parser, lineOf(parser), depth + 1);
        elements.add(element);
        values.add(element.value());
      }
      return new JsonTree(line, Value.of(values), "", elements, Map.of());
    }
    Map<String, JsonTree> members = new LinkedHashMap<>();
    Map<String, Value> values = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String key = parser.currentName();
      int keyLine = lineOf(parser);
      parser.nextToken();
      JsonTree member = read(parser, keyLine, depth + 1);
      JsonTree first = members.put(key, member);
      if (first != null) {
        throw new SyntaxException(
            keyLine,
            "the key \""
                + key
                + "\" is repeated; keep either this or the one on line "
                + first.line(),
            null);
      }
      values.put(key, member.value());
    }
    return new JsonTree(line, Value.of(values), "", List.of(), members);
  }

  private static Value scalar(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case VALUE_NUMBER_INT -> Value.of(parser.getLongValue());
      case VALUE_NUMBER_FLOAT -> {
        if (Double.isInfinite(parser.getDoubleValue())) {
          throw new SyntaxException(
              lineOf(parser), parser.getText() + " is too large for a REAL", null);
        }
        yield Value.of(parser.getDoubleValue());
      }
      case VALUE_TRUE, VALUE_FALSE -> Value.of(parser.getBooleanValue());
      case VALUE_NULL -> Value.nullOf(BuiltinType.STR);
      default -> Value.of(parser.getText());
    };
  }

  private static int lineOf(JsonParser parser) {
    return parser.currentTokenLocation().getLineNr();
  }
}
