package dev.mortise.host.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.text.JsonTree.SyntaxException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads JSON as people write it, with comments and trailing commas, into values. */
final class JsonValues {
  private static final int MAX_KEY_LENGTH = 50_000;
  private static final int MAX_NUMBER_LENGTH = 1_000;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_YAML_COMMENTS,
              JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNameLength(MAX_KEY_LENGTH)
                  .maxNumberLength(MAX_NUMBER_LENGTH)
                  // The whole text is in memory already.
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private JsonValues() {}

  static JsonParser parser(char[] text, int start, int length) throws IOException {
    return FACTORY.createParser(text, start, length);
  }

  /** Returns the value of a whole text, or throws {@link SyntaxException}. */
  static Value read(char[] text) {
    try (JsonParser parser = parser(text, 0, text.length)) {
      return readAll(parser);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Value readAll(JsonParser parser) throws IOException {
    try {
      if (parser.nextToken() == null) {
        throw new SyntaxException(1, "there is no JSON in it", null);
      }
      Value value = read(parser, 1);
      if (parser.nextToken() != null) {
        throw new SyntaxException(lineOf(parser), "more follows the end of the JSON", null);
      }
      return value;
    } catch (JsonProcessingException e) {
      String problem =
          e.getOriginalMessage()
              .replaceAll("\\[Source: .*?; (line: \\d+[^\\]]*)\\]", "$1")
              .replaceAll("[:,] (enable|from) `[^`]*`( to allow)?", "");
      throw new SyntaxException(parser.currentLocation().getLineNr(), problem, e);
    }
  }

  private static Value read(JsonParser parser, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isScalarValue()) {
      return scalar(parser);
    }
    if (depth > Value.MAX_DEPTH) {
      throw new SyntaxException(
          lineOf(parser), "values nest deeper than the limit of " + Value.MAX_DEPTH, null);
    }
    if (token == JsonToken.START_ARRAY) {
      List<Value> elements = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        elements.add(read(parser, depth + 1));
      }
      return Value.of(elements);
    }
    Map<String, Integer> lines = new HashMap<>();
    Map<String, Value> members = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String key = parser.currentName();
      Integer first = lines.put(key, lineOf(parser));
      if (first != null) {
        throw new SyntaxException(
            lineOf(parser),
            "the key \"" + key + "\" is repeated; keep either this or the one on line " + first,
            null);
      }
      parser.nextToken();
      members.put(key, read(parser, depth + 1));
    }
    return Value.of(members);
  }

  private static Value scalar(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case VALUE_NUMBER_INT -> number(BuiltinType.INT, parser);
      case VALUE_NUMBER_FLOAT -> number(BuiltinType.REAL, parser);
      case VALUE_TRUE, VALUE_FALSE -> Value.of(parser.getBooleanValue());
      case VALUE_NULL -> Value.nullOf(BuiltinType.STR);
      default -> Value.of(parser.getText());
    };
  }

  private static Value number(BuiltinType type, JsonParser parser) throws IOException {
    try {
      return type.parse(parser.getText());
    } catch (PluginException e) {
      String key = parser.currentName();
      throw new SyntaxException(
          lineOf(parser),
          (key == null ? "" : "\"" + key + "\": ")
              + e.reason()
              + "; for a BigDecimal, a BigInteger or a plugin's type, put it in quotes",
          e,
          true);
    }
  }

  static int lineOf(JsonParser parser) {
    return parser.currentTokenLocation().getLineNr();
  }
}
