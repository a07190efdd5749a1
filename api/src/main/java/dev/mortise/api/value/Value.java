package dev.mortise.api.value;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An immutable piece of data that functions take and return: a number, text, a list, a map and so
 * on. See {@link BuiltinType} for the types.
 *
 * <pre>{@code
 * Value order = Value.of(Map.of("item", Value.of("tea"), "count", Value.of(3)));
 * long count = order.asMap().get("count").asLong();
 * String json = order.toJson();
 * }</pre>
 *
 * <p>A value never holds a Java {@code null}. Instead each type has a null value of its own, from
 * {@link #nullOf}.
 */
public final class Value implements Parameter, Comparable<Value> {
  /** How deep lists and maps may nest. */
  public static final int MAX_DEPTH = 256;

  /** The result of a function that has none. It fits nowhere as an argument. */
  public static final Value NOTHING = new Value(BuiltinType.NOTHING, 0);

  private static final Value TRUE = new Value(BuiltinType.BLN, 1);
  private static final Value FALSE = new Value(BuiltinType.BLN, 0);

  /** A type with its object, or with null for its null. */
  private record Held(ValueType type, @Nullable Object content) {}

  /** The text that a {@code REAL} was read from, which may say more than its double does. */
  private record Written(String digits) {}

  /**
   * The type of a value that {@link #bits} holds, the text of a {@code STR}, a {@link Written}, or
   * else a {@link Held}. One field for all keeps a value at 24 bytes, and calls make many.
   */
  private final Object form;

  /** A number or truth value, or the depth of a list or map. */
  private final long bits;

  private Value(Object form, long bits) {
    this.form = form;
    this.bits = bits;
  }

  private Value(ValueType type, long bits, @Nullable Object content) {
    this(type == BuiltinType.STR && content != null ? content : new Held(type, content), bits);
  }

  /** Makes an {@code INT}. */
  public static Value of(long value) {
    return new Value(BuiltinType.INT, value);
  }

  /** Makes a {@code REAL}. */
  public static Value of(double value) {
    return new Value(BuiltinType.REAL, Double.doubleToLongBits(value));
  }

  /** Makes a {@code BLN}. */
  public static Value of(boolean value) {
    return value ? TRUE : FALSE;
  }

  /**
   * Makes a {@code STR}.
   *
   * @throws PluginException FAILURE if the text is null
   */
  public static Value of(String value) {
    return holding(BuiltinType.STR, value);
  }

  /** Makes a {@code BYTES} from a copy of the array. */
  public static Value of(byte[] value) {
    return holding(BuiltinType.BYTES, value.clone());
  }

  /** Makes a {@code PEP}, which names something that a plugin defines. */
  public static Value of(EntryPoint value) {
    return holding(BuiltinType.PEP, value);
  }

  /** Makes an {@code IRQ}, which holds an error code. */
  public static Value of(Interruption value) {
    return holding(BuiltinType.IRQ, value);
  }

  /**
   * Makes a {@code LIST} from a copy of the list.
   *
   * @throws PluginException FAILURE if an element is {@link #NOTHING}, or values nest deeper than
   *     {@link #MAX_DEPTH}
   */
  public static Value of(List<Value> elements) {
    List<Value> copy = List.copyOf(elements);
    return new Value(BuiltinType.LIST, depthAround(copy), copy);
  }

  /**
   * Makes a {@code MAP} from a copy of the map, in its order.
   *
   * @throws PluginException FAILURE if the map holds a Java null or {@link #NOTHING}, or values
   *     nest deeper than {@link #MAX_DEPTH}
   */
  public static Value of(Map<String, Value> entries) {
    Map<String, Value> copy = new LinkedHashMap<>(entries);
    if (copy.containsKey(null) || copy.containsValue(null)) {
      throw new PluginException("a MAP cannot hold a Java null: use Value.nullOf");
    }
    return new Value(
        BuiltinType.MAP, depthAround(copy.values()), Collections.unmodifiableMap(copy));
  }

  /** Returns the null of a type. */
  public static Value nullOf(ValueType type) {
    return type == BuiltinType.NOTHING ? NOTHING : new Value(requireNonNull(type, "type"), 0, null);
  }

  static Value written(double nearest, String digits) {
    return new Value(new Written(digits), Double.doubleToLongBits(nearest));
  }

  static Value holding(ValueType type, @Nullable Object content) {
    if (content == null) {
      throw new PluginException("a " + type.name() + " cannot hold a Java null: use Value.nullOf");
    }
    return new Value(type, 0, content);
  }

  private static long depthAround(Collection<Value> members) {
    long deepest = 0;
    for (Value member : members) {
      if (member.type() == BuiltinType.LIST || member.type() == BuiltinType.MAP) {
        deepest = Math.max(deepest, member.bits);
      } else if (member.type() == BuiltinType.NOTHING) {
        throw new PluginException("a LIST or MAP cannot hold Value.NOTHING: use Value.nullOf");
      }
    }
    if (deepest >= MAX_DEPTH) {
      throw new PluginException("values nest deeper than the limit of " + MAX_DEPTH);
    }
    return deepest + 1;
  }

  /** Returns the type. */
  public ValueType type() {
    if (form instanceof BuiltinType builtin) {
      return builtin;
    }
    if (form instanceof Held held) {
      return held.type();
    }
    return form instanceof Written ? BuiltinType.REAL : BuiltinType.STR;
  }

  @Override
  public String typeName() {
    return type().name();
  }

  @Override
  public boolean isNull() {
    return content() == null;
  }

  @Override
  public Value asValue() {
    return this;
  }

  @Override
  public long asLong() {
    return bitsOf(BuiltinType.INT);
  }

  @Override
  public double asDouble() {
    return Double.longBitsToDouble(form instanceof Written ? bits : bitsOf(BuiltinType.REAL));
  }

  /**
   * Returns an {@code INT} or a finite {@code REAL} as a decimal. If a {@code REAL} was read from
   * text or JSON, the result has every digit and the scale that were written, although all other
   * methods see the nearest double.
   *
   * @throws PluginException FAILURE for any other value
   * @since 0.2.0
   */
  public BigDecimal asDecimal() {
    if (form == BuiltinType.INT) {
      return BigDecimal.valueOf(bits);
    }
    String digits = form instanceof Written text ? text.digits() : Double.toString(asDouble());
    try {
      return new BigDecimal(digits);
    } catch (NumberFormatException e) {
      throw new PluginException("cannot read '" + digits + "' as BigDecimal", e);
    }
  }

  @Override
  public boolean asBoolean() {
    return bitsOf(BuiltinType.BLN) != 0;
  }

  @Override
  public String asString() {
    return (String) contentOf(BuiltinType.STR);
  }

  @Override
  public byte[] asBytes() {
    return ((byte[]) contentOf(BuiltinType.BYTES)).clone();
  }

  @Override
  @SuppressWarnings("unchecked") // Only of(List) makes a LIST.
  public List<Value> asList() {
    return (List<Value>) contentOf(BuiltinType.LIST);
  }

  @Override
  @SuppressWarnings("unchecked") // Only of(Map) makes a MAP.
  public Map<String, Value> asMap() {
    return (Map<String, Value>) contentOf(BuiltinType.MAP);
  }

  @Override
  public EntryPoint asEntryPoint() {
    return (EntryPoint) contentOf(BuiltinType.PEP);
  }

  @Override
  public Interruption asInterruption() {
    return (Interruption) contentOf(BuiltinType.IRQ);
  }

  @Override
  public <T> T as(Class<T> javaType) {
    if (!(type() instanceof PluginType<?> pluginType)) {
      return Mismatch.cast(javaType, this, this);
    }
    pluginType.checkLive();
    return Mismatch.cast(javaType, content(), this);
  }

  /**
   * Returns this value. For a plugin type, returns a copy that the type's copier has made.
   *
   * @throws PluginException FAILURE if the plugin type has no copier
   */
  public Value copy() {
    Object content = content();
    return content != null && type() instanceof PluginType<?>
        ? holding(type(), pluginType().copy(content))
        : this;
  }

  /**
   * Orders two values of one type, with the null first. Lists compare element by element, and maps
   * by their entries in key order.
   *
   * @throws PluginException FAILURE if the types differ, or for a plugin type with no comparator
   */
  @Override
  public int compareTo(Value other) {
    Object content = content();
    Object others = other.content();
    if (!type().equals(other.type())) {
      checkLive();
      other.checkLive();
      throw new PluginException("cannot compare " + typeName() + " with " + other.typeName());
    }
    if (content == null || others == null) {
      return Boolean.compare(content != null, others != null);
    }
    if (!(type() instanceof BuiltinType builtin)) {
      return pluginType().compare(content, others);
    }
    return switch (builtin) {
      case INT, BLN, NOTHING -> Long.compare(bits, other.bits);
      case REAL -> Double.compare(asDouble(), other.asDouble());
      case STR, PEP, IRQ -> content.toString().compareTo(others.toString());
      case BYTES -> Arrays.compareUnsigned((byte[]) content, (byte[]) others);
      case LIST, MAP -> Arrays.compare(members(), other.members());
    };
  }

  private Value[] members() {
    if (type() == BuiltinType.LIST) {
      return asList().toArray(new Value[0]);
    }
    List<Value> members = new ArrayList<>();
    new TreeMap<>(asMap()).forEach((key, value) -> Collections.addAll(members, of(key), value));
    return members.toArray(new Value[0]);
  }

  /**
   * Values are equal when their types and contents are. The order of a map's entries does not
   * count.
   */
  @Override
  public boolean equals(@Nullable Object object) {
    if (!(object instanceof Value other) || !type().equals(other.type()) || bits != other.bits) {
      return false;
    }
    if (form instanceof Written || other.form instanceof Written) {
      return isNull() == other.isNull();
    }
    return hasComparator() ? compareTo(other) == 0 : Objects.deepEquals(content(), other.content());
  }

  @Override
  public int hashCode() {
    Object content = content();
    int hash = 31 * typeName().hashCode() + Long.hashCode(bits);
    if (content == null
        || form instanceof BuiltinType
        || form instanceof Written
        || hasComparator()) {
      return hash;
    }
    return 31 * hash
        + (content instanceof byte[] bytes ? Arrays.hashCode(bytes) : content.hashCode());
  }

  /** Prints the value: text as it is, lists and maps as JSON, a null as {@code null}. */
  @Override
  public String toString() {
    Object content = content();
    if (content == null) {
      return "null";
    }
    if (!(type() instanceof BuiltinType builtin)) {
      return pluginType().print(content);
    }
    return switch (builtin) {
      case INT -> Long.toString(bits);
      case REAL -> Double.toString(asDouble());
      case BLN -> Boolean.toString(bits != 0);
      case STR, PEP, IRQ -> content.toString();
      case BYTES -> "0x" + HexFormat.of().formatHex((byte[]) content);
      case LIST, MAP -> toJson();
      case NOTHING -> "nothing";
    };
  }

  /** Prints the value as JSON. What JSON has no form for becomes a string of its printed form. */
  public String toJson() {
    StringBuilder json = new StringBuilder();
    JsonPrinter.append(json, this);
    return json.toString();
  }

  /** Returns null for a null, and anything else for a value in {@link #bits}. */
  private @Nullable Object content() {
    return form instanceof Held held ? held.content() : form;
  }

  private long bitsOf(BuiltinType expected) {
    if (form != expected) {
      throw Mismatch.of(expected.name(), this);
    }
    return bits;
  }

  private Object contentOf(BuiltinType expected) {
    Object content = content();
    if (type() != expected || content == null) {
      throw Mismatch.of(expected.name(), this);
    }
    return content;
  }

  private boolean hasComparator() {
    return type() instanceof PluginType<?> pluginType && pluginType.isOrdered();
  }

  private void checkLive() {
    if (type() instanceof PluginType<?> pluginType) {
      pluginType.checkLive();
    }
  }

  @SuppressWarnings("unchecked") // PluginType.wrap ties the content to the type.
  private PluginType<Object> pluginType() {
    return (PluginType<Object>) type();
  }
}
