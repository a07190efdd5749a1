package dev.mortise.api.value;

import java.util.HexFormat;
import java.util.Map;

/** Writes values as JSON. */
final class JsonPrinter {
  private JsonPrinter() {}

  static void append(StringBuilder json, Value value) {
    ValueType type = value.type();
    if (value.isNull() || type == BuiltinType.NOTHING) {
      json.append("null");
    } else if (type == BuiltinType.LIST) {
      json.append('[');
      String separator = "";
      for (Value element : value.asList()) {
        append(json.append(separator), element);
        separator = ",";
      }
      json.append(']');
    } else if (type == BuiltinType.MAP) {
      json.append('{');
      String separator = "";
      for (Map.Entry<String, Value> entry : value.asMap().entrySet()) {
        quote(json.append(separator), entry.getKey());
        append(json.append(':'), entry.getValue());
        separator = ",";
      }
      json.append('}');
    } else if (type == BuiltinType.INT
        || type == BuiltinType.BLN
        || (type == BuiltinType.REAL && Double.isFinite(value.asDouble()))) {
      json.append(value);
    } else {
      quote(json, value.toString());
    }
  }

  private static void quote(StringBuilder json, String text) {
    json.append('"');
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      if (c == '"' || c == '\\') {
        json.append('\\').append((char) c);
      } else if (c == '\n') {
        json.append("\\n");
      } else if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
        json.append("\\u").append(HexFormat.of().toHexDigits((char) c));
      } else {
        json.appendCodePoint(c);
      }
    }
    json.append('"');
  }
}
