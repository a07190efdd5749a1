package dev.mortise.host.definition;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.status.ValueShape;
import dev.mortise.host.text.JsonTree;
import dev.mortise.host.typed.MethodShape;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A function's prototype, with its Java types if it is a published method. */
public final class DescribedShape implements FunctionShape {
  private static final Value FORMAT = Value.of(1);

  private final Prototype prototype;
  private final Value written;
  private final @Nullable MethodShape method;

  /** Takes the written form of a {@link MethodShape}, or null. */
  DescribedShape(Prototype prototype, @Nullable Value method) {
    this.prototype = prototype;
    this.written = method == null ? Value.nullOf(BuiltinType.MAP) : method;
    this.method = written.isNull() ? null : MethodShape.read(written).provingNullable();
  }

  public static DescribedShape read(String json) {
    try {
      Map<String, Value> members = JsonTree.read(json).value().asMap();
      if (!FORMAT.equals(members.get("version"))) {
        throw new PluginException("its version is " + members.get("version") + ", not " + FORMAT);
      }
      return new DescribedShape(
          Prototype.parse(requireNonNull(members.get("prototype"), "no prototype").asString()),
          members.get("method"));
    } catch (RuntimeException e) {
      throw new PluginException("the text is not a function's shape: " + e.getMessage(), e);
    }
  }

  /** Makes a use that is proved as a caller with this shape. */
  public Use newUse(String function, PluginScope user) {
    return method == null
        ? Declared.newUse(function, prototype, user)
        : new Use(EntryPoint.parse(function), prototype, user, method::misfit);
  }

  @Override
  public String prototype() {
    return prototype.toString();
  }

  @Override
  public List<String> resultTypes() {
    return prototype.resultTypes();
  }

  @Override
  public List<String> chooseArgumentTypes(List<List<String>> readings) {
    return prototype.chooseTypes(readings);
  }

  @Override
  public boolean isTyped() {
    return method != null;
  }

  @Override
  public List<ValueShape> parameters() {
    return method == null ? List.of() : method.parameters();
  }

  @Override
  public Optional<ValueShape> result() {
    return method == null ? Optional.empty() : method.result();
  }

  @Override
  public String toJson() {
    Map<String, Value> members =
        Map.of("version", FORMAT, "prototype", Value.of(prototype()), "method", written);
    return Value.of(new TreeMap<>(members)).toJson();
  }

  @Override
  public String toString() {
    return prototype();
  }
}
