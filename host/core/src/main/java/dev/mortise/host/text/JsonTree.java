package dev.mortise.host.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A part of a JSON text, with its line. The parts within it are located only when they are asked
 * for, so that a long list costs no more memory than its values.
 */
public final class JsonTree {
  /** Text that is not JSON, or that holds something past a limit. */
  public static final class SyntaxException extends PluginException {
    private final int line;
    private final boolean isAboutRange;

    SyntaxException(int line, String problem, @Nullable Throwable cause) {
      this(line, problem, cause, false);
    }

    SyntaxException(int line, String problem, @Nullable Throwable cause, boolean isAboutRange) {
      super(problem, cause);
      this.line = line;
      this.isAboutRange = isAboutRange;
    }

    public int line() {
      return line;
    }

    /** Returns whether the fault is a number that its type cannot hold. */
    boolean isAboutRange() {
      return isAboutRange;
    }
  }

  /** The characters of a part, and the line on which they begin. */
  private record Span(int start, int length, int line) {}

  private final char[] text;
  private final Span span;
  private final int line;
  private final Value value;
  private final String literal;

  private JsonTree(char[] text, Span span, int line, Value value, String literal) {
    this.text = text;
    this.span = span;
    this.line = line;
    this.value = value;
    this.literal = literal;
  }

  public static JsonTree read(String json) {
    char[] text = json.toCharArray();
    JsonTree whole = new JsonTree(text, new Span(0, text.length, 1), 1, JsonValues.read(text), "");
    try (JsonParser parser = whole.parser()) {
      parser.nextToken();
      return whole.part(parser, JsonValues.lineOf(parser), whole.value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the line of the part, or for a member that of its key. */
  public int line() {
    return line;
  }

  /** Returns the whole part as a value; JSON's null is the null {@code STR}. */
  public Value value() {
    return value;
  }

  /** Returns a scalar as it was written, without quotes; empty for a list or an object. */
  public String literal() {
    return literal;
  }

  /** Returns a list or an object as it was written. */
  public String source() {
    return new String(text, span.start(), span.length());
  }

  /** Locates the elements of a list. */
  public List<JsonTree> elements() {
    return parts(value.asList());
  }

  /** Locates the members of an object. */
  public Map<String, JsonTree> members() {
    Iterator<JsonTree> parts = parts(value.asMap().values()).iterator();
    Map<String, JsonTree> members = new LinkedHashMap<>();
    for (String key : value.asMap().keySet()) {
      members.put(key, parts.next());
    }
    return members;
  }

  private List<JsonTree> parts(Collection<Value> values) {
    List<JsonTree> parts = new ArrayList<>(values.size());
    try (JsonParser parser = parser()) {
      parser.nextToken();
      for (Value content : values) {
        boolean hasKey = parser.nextToken() == JsonToken.FIELD_NAME;
        int partLine = lineOf(parser);
        if (hasKey) {
          parser.nextToken();
        }
        parts.add(part(parser, partLine, content));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return parts;
  }

  /** Passes over the part that begins at the parser's token. */
  private JsonTree part(JsonParser parser, int partLine, Value content) throws IOException {
    if (parser.currentToken().isScalarValue()) {
      return new JsonTree(text, new Span(0, 0, partLine), partLine, content, parser.getText());
    }
    int firstLine = lineOf(parser);
    int start = offsetOf(parser);
    parser.skipChildren();
    Span whole = new Span(start, offsetOf(parser) + 1 - start, firstLine);
    return new JsonTree(text, whole, partLine, content, "");
  }

  private JsonParser parser() throws IOException {
    return JsonValues.parser(text, span.start(), span.length());
  }

  private int lineOf(JsonParser parser) {
    return span.line() - 1 + JsonValues.lineOf(parser);
  }

  private int offsetOf(JsonParser parser) {
    return span.start() + (int) parser.currentTokenLocation().getCharOffset();
  }
}
