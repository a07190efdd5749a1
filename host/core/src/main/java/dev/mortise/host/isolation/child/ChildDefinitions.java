package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.StructureDefinition;
import dev.mortise.api.TypeDefinition;
import dev.mortise.api.function.FunctionUse;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.typed.JavaSource;
import dev.mortise.host.typed.MethodShape;
import dev.mortise.host.typed.Signature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the plugin's code, and notes its declarations as data. The host makes each declaration
 * again on its own {@code Definitions}, which finds the mistakes. Only {@code configure} writes;
 * sealing publishes the result to other threads.
 */
final class ChildDefinitions implements Definitions {
  private final HostSide host;

  /** Each is a list that begins with its kind. */
  private final List<List<?>> declarations = new ArrayList<>();

  private final Map<String, FunctionBody> functions = new LinkedHashMap<>();
  private final Map<String, ChildUse> uses = new LinkedHashMap<>();

  /** Value types, and structure types with their {@code $}. */
  private final Map<String, Object> types = new LinkedHashMap<>();

  private final Map<String, Value> defaults = new HashMap<>();
  private final Map<String, Signature> published = new LinkedHashMap<>();
  private @Nullable String name;
  private volatile boolean sealed;

  ChildDefinitions(HostSide host) {
    this.host = host;
  }

  private Definitions declare(@Nullable Object... declaration) {
    checkConfiguring();
    declarations.add(Arrays.asList(declaration));
    return this;
  }

  @Override
  public Definitions name(String given) {
    checkConfiguring();
    if (name != null) {
      throw new PluginException("the plugin is named twice: " + name + " and " + given);
    }
    name = new EntryPoint(given, "name").plugin();
    return declare("name", given);
  }

  @Override
  public Definitions version(String version) {
    return declare("version", requireNonNull(version, "version"));
  }

  @Override
  public Definitions help(String text) {
    return declare("help", requireNonNull(text, "help"));
  }

  @Override
  public Definitions help(String entry, String text) {
    return declare("entryHelp", checked(entry), requireNonNull(text, "help"));
  }

  @Override
  public Definitions exclusive() {
    return declare("exclusive");
  }

  @Override
  public Definitions extensionRank(int rank) {
    return declare("extensionRank", rank);
  }

  @Override
  public Definitions function(String entry, String prototype, String help, FunctionBody body) {
    functions.putIfAbsent(checked(entry), requireNonNull(body, "body"));
    return declare(
        "function", entry, requireNonNull(prototype, "prototype"), requireNonNull(help, "help"));
  }

  @Override
  public FunctionUse use(String function, String prototype) {
    return addUse(function, requireNonNull(prototype, "prototype"), null, null);
  }

  /** The key does not depend on the order of other uses, which may differ after a restart. */
  private ChildUse addUse(
      String function, String prototype, @Nullable Value shape, @Nullable String contract) {
    checkConfiguring();
    String checked = EntryPoint.parse(function).toString();
    String key = checked + " " + prototype;
    while (uses.containsKey(key)) {
      key += "'";
    }
    ChildUse use = new ChildUse(host, key, checked, prototype, shape, contract);
    uses.put(key, use);
    return use;
  }

  @Override
  public <T> Definitions publish(Class<T> contract, T implementation) {
    for (Signature signature : Signature.of(contract, true)) {
      function(
          signature.name(),
          signature.prototype(),
          signature.bodyFor(requireNonNull(contract.cast(implementation), "implementation")));
      published.putIfAbsent(signature.name(), signature);
    }
    return this;
  }

  @Override
  public <T> InterfaceUse<T> bind(String plugin, Class<T> contract) {
    List<Signature> methods = Signature.of(contract, false);
    String group = plugin + " " + uses.size();
    Map<String, ChildUse> byMethod = new HashMap<>();
    for (Signature method : methods) {
      String function = new EntryPoint(plugin, method.name()).toString();
      byMethod.put(
          method.name(), addUse(function, method.prototype(), MethodShape.write(method), group));
    }
    return new ChildInterfaceUse<>(contract, plugin, methods, byMethod, host.context());
  }

  @Override
  public <T> TypeDefinition<T> type(String entry, Class<T> content) {
    ChildType<T> type = new ChildType<>(qualify(entry), content, this::checkConfiguring);
    types.putIfAbsent(type.name(), type);
    declare("type", entry);
    return type;
  }

  @Override
  public <T> StructureDefinition<T> structure(String entry, Class<T> content) {
    ChildStructureType<T> type = new ChildStructureType<>(qualify(entry), content, host);
    types.putIfAbsent("$" + type.name(), type);
    declare("structure", entry);
    return type;
  }

  @Override
  public Interruption interruption(String entry) {
    declare("interruption", checked(entry));
    return new Interruption(qualify(entry));
  }

  @Override
  public Supplier<Value> option(String entry, Value defaultValue, String help) {
    defaults.putIfAbsent(checked(entry), requireNonNull(defaultValue, "defaultValue"));
    declare("option", entry, requireNonNull(help, "help"));
    return new Option(entry, defaultValue);
  }

  @Override
  public Supplier<Value> secret(String entry, String help) {
    declare("secret", checked(entry), requireNonNull(help, "help"));
    return new Option(entry, Value.nullOf(BuiltinType.STR));
  }

  @Override
  public Definitions scheduler(
      String entry, BiFunction<Context, SchedulerControl, SchedulerPolicy> factory) {
    return declare("scheduler", checked(entry));
  }

  @Override
  public Definitions sequencer(String entry, Supplier<Sequencer> factory) {
    return declare("sequencer", checked(entry));
  }

  private String checked(String entry) {
    qualify(entry);
    return entry;
  }

  private String qualify(String entry) {
    checkConfiguring();
    if (name == null) {
      throw new PluginException(
          "name the plugin before defining '" + entry + "': plugin.name(...)");
    }
    return new EntryPoint(name, entry).toString();
  }

  boolean isConfiguring() {
    return !sealed;
  }

  void checkConfiguring() {
    if (sealed) {
      throw new PluginException("plugin " + name + " can declare things only during configure");
    }
  }

  /**
   * Ends {@code configure}. Returns the declarations, and what was added to each entry afterwards.
   */
  List<?> seal() {
    for (ChildUse use : uses.values()) {
      declarations.add(use.declaration());
    }
    List<List<?>> details = new ArrayList<>();
    for (Map.Entry<String, Object> type : types.entrySet()) {
      details.add(
          List.of(
              type.getKey(),
              type.getValue() instanceof ChildType<?> own
                  ? own.callbacks()
                  : ((ChildStructureType<?>) type.getValue()).callbacks()));
    }
    if (!published.isEmpty()) {
      describePublished(details);
    }
    sealed = true;
    return List.of(declarations, details);
  }

  private void describePublished(List<List<?>> details) {
    JavaSource source = new JavaSource(functions.values());
    for (Signature method : published.values()) {
      JavaSource.Written written = source.write(function(method.name()));
      details.add(
          List.of(
              method.name(),
              Fields.listOf(
                  MethodShape.write(method),
                  written.method(),
                  written.types(),
                  method.formerPrototype())));
    }
  }

  String pluginName() {
    return requireNonNullElse(name, "unnamed");
  }

  FunctionBody function(String entry) {
    return Fields.cast(FunctionBody.class, functions.get(entry));
  }

  @Nullable Object typeNamed(String qualified) {
    return types.get(qualified);
  }

  @Nullable Value defaultOf(String entry) {
    return defaults.get(entry);
  }

  private final class Option implements Supplier<Value> {
    private final String entry;
    private final Value defaultValue;
    private volatile @Nullable Value value;

    Option(String entry, Value defaultValue) {
      this.entry = entry;
      this.defaultValue = defaultValue;
    }

    @Override
    public Value get() {
      if (!sealed) {
        throw new PluginException(
            "option "
                + qualify(entry)
                + " has no value during configure; read it in initialize or later");
      }
      Value known = value;
      if (known == null) {
        Object given = host.ask(Request.OPTION, entry);
        known =
            given == null
                ? defaultValue
                : given instanceof String text
                    ? defaultValue.type().parse(text)
                    : Fields.cast(Value.class, given);
        value = known;
      }
      return known;
    }
  }
}
