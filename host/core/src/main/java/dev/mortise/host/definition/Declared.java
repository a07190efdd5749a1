package dev.mortise.host.definition;

import static java.util.Objects.requireNonNull;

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
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.process.DefinedScheduler;
import dev.mortise.host.process.DefinedSequencer;
import dev.mortise.host.process.Processes;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.prototype.PrototypeException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.typed.BoundInterface;
import dev.mortise.host.typed.MethodShape;
import dev.mortise.host.typed.Signature;
import dev.mortise.host.value.DefinedStructure;
import dev.mortise.host.value.DefinedType;
import dev.mortise.host.value.Reaper;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records one plugin's declarations. A bad prototype or a repeated name is noted and does not end
 * {@code configure}, so that one check shows every such problem.
 */
public final class Declared implements Definitions {

  private final PluginScope scope;
  private final Processes processes;
  private final Reaper reaper;
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final Map<String, DefinedFunction> functions = new LinkedHashMap<>();
  private final List<Use> uses = new ArrayList<>();
  private final List<List<Use>> interfaces = new ArrayList<>();
  private final Map<String, DefinedType<?>> types = new LinkedHashMap<>();
  private final Map<String, DefinedStructure<?>> structures = new LinkedHashMap<>();
  private final Map<String, Interruption> interruptions = new LinkedHashMap<>();
  private final Map<String, DefinedOption> options = new LinkedHashMap<>();
  private final Map<String, DefinedScheduler> schedulers = new LinkedHashMap<>();
  private final Map<String, DefinedSequencer> sequencers = new LinkedHashMap<>();
  private final Map<String, String> entryHelp = new HashMap<>();

  private @Nullable PublishedSource javaSource;
  private volatile @Nullable String name;
  private volatile @Nullable String version;
  private volatile String help = "";
  private volatile boolean exclusive;
  private volatile int extensionRank;
  private volatile boolean sealed;

  public Declared(PluginScope scope, Processes processes, Reaper reaper) {
    this.scope = scope;
    this.processes = processes;
    this.reaper = reaper;
  }

  @Override
  public Definitions name(String given) {
    checkConfiguring();
    if (name != null) {
      throw new PluginException("the plugin is named twice: " + name + " and " + given);
    }
    name = new EntryPoint(given, "name").plugin();
    scope.rename(given);
    return this;
  }

  @Override
  public Definitions version(String given) {
    checkConfiguring();
    if (given.isBlank()) {
      throw new PluginException("the version is blank; give one such as 1.2.0, or none");
    }
    version = given.strip();
    return this;
  }

  @Override
  public Definitions help(String text) {
    checkConfiguring();
    help = requireNonNull(text, "help");
    return this;
  }

  @Override
  public Definitions help(String entry, String text) {
    String qualified = qualify(entry);
    if (Stream.<Map<String, ?>>of(
            functions, types, structures, interruptions, schedulers, sequencers)
        .noneMatch(defined -> defined.containsKey(qualified))) {
      problems.add("there is no " + qualified + " to give help to; define it first");
    }
    entryHelp.put(qualified, requireNonNull(text, "help"));
    return this;
  }

  @Override
  public Definitions exclusive() {
    checkConfiguring();
    exclusive = true;
    return this;
  }

  public boolean isExclusive() {
    return exclusive;
  }

  @Override
  public Definitions extensionRank(int rank) {
    checkConfiguring();
    extensionRank = rank;
    return this;
  }

  public int declaredExtensionRank() {
    return extensionRank;
  }

  @Override
  public Definitions function(String entry, String prototype, String text, FunctionBody body) {
    String function = qualify(entry);
    Prototype parsed = parse(prototype, "function ", function);
    define(
        functions,
        "function",
        function,
        new DefinedFunction(
            function, parsed, requireNonNull(text, "help"), requireNonNull(body, "body"), scope));
    return this;
  }

  /** Notes that a function is a published method, so that statuses show Java source. */
  public void notePublished() {
    javaSource = new PublishedSource(functions);
  }

  @Override
  public FunctionUse use(String function, String prototype) {
    return use(function, prototype, null);
  }

  /** Declares a use, which may be by a method in another JVM. */
  public Use use(String function, String prototype, @Nullable MethodShape method) {
    checkConfiguring();
    Prototype parsed = parse(prototype, "the use of ", function);
    Use use =
        method == null
            ? newUse(function, parsed, scope)
            : new Use(EntryPoint.parse(function), parsed, scope, method::misfit);
    uses.add(use);
    return use;
  }

  /** Has some declared uses served together or not at all. */
  public void addInterface(List<Use> methods) {
    interfaces.add(methods);
  }

  public static Use newUse(String function, Prototype prototype, PluginScope user) {
    return new Use(EntryPoint.parse(function), prototype, user, defined -> Optional.empty());
  }

  @Override
  public <T> Definitions publish(Class<T> contract, T implementation) {
    notePublished();
    for (Signature signature : Signature.of(contract, true)) {
      function(
          signature.name(),
          signature.prototype(),
          signature.bodyFor(requireNonNull(contract.cast(implementation), "implementation")));
    }
    return this;
  }

  @Override
  public <T> InterfaceUse<T> bind(String plugin, Class<T> contract) {
    checkConfiguring();
    BoundInterface<T> bound = new BoundInterface<>(plugin, contract, scope);
    uses.addAll(bound.uses());
    interfaces.add(bound.uses());
    return bound;
  }

  @Override
  public <T> TypeDefinition<T> type(String entry, Class<T> content) {
    DefinedType<T> type = new DefinedType<>(qualify(entry), content, scope, this::checkConfiguring);
    define(types, "type", type.name(), type);
    return type;
  }

  @Override
  public <T> StructureDefinition<T> structure(String entry, Class<T> content) {
    DefinedStructure<T> structure =
        new DefinedStructure<>(qualify(entry), content, scope, reaper, this::checkConfiguring);
    define(structures, "structure", structure.name(), structure);
    return structure;
  }

  @Override
  public Interruption interruption(String entry) {
    Interruption interruption = new Interruption(qualify(entry));
    define(interruptions, "interruption", interruption.name(), interruption);
    return interruption;
  }

  @Override
  public Supplier<Value> option(String entry, Value defaultValue, String text) {
    return defineOption(entry, defaultValue, text, false);
  }

  @Override
  public Supplier<Value> secret(String entry, String text) {
    return defineOption(entry, Value.nullOf(BuiltinType.STR), text, true);
  }

  private DefinedOption defineOption(
      String entry, Value defaultValue, String text, boolean isSecret) {
    String qualified = qualify(entry);
    DefinedOption option =
        new DefinedOption(
            qualified,
            requireNonNull(defaultValue, "defaultValue"),
            requireNonNull(text, "help"),
            isSecret);
    define(options, "option", qualified, option);
    return option;
  }

  @Override
  public Definitions scheduler(
      String entry, BiFunction<Context, SchedulerControl, SchedulerPolicy> factory) {
    String scheduler = qualify(entry);
    define(
        schedulers,
        "scheduler",
        scheduler,
        new DefinedScheduler(scheduler, requireNonNull(factory, "factory"), scope, processes));
    return this;
  }

  @Override
  public Definitions sequencer(String entry, Supplier<Sequencer> factory) {
    String sequencer = qualify(entry);
    define(
        sequencers,
        "sequencer",
        sequencer,
        new DefinedSequencer(sequencer, requireNonNull(factory, "factory"), scope));
    return this;
  }

  private <T> void define(Map<String, T> defined, String kind, String qualified, T definition) {
    if (defined.putIfAbsent(qualified, definition) != null) {
      problems.add(kind + " " + qualified + " is defined twice");
    }
  }

  private Prototype parse(String prototype, String kind, String function) {
    try {
      return Prototype.parse(prototype);
    } catch (PrototypeException e) {
      problems.add(kind + function + " has a " + e.reason());
      return Prototype.parse("");
    }
  }

  private String qualify(String entry) {
    checkConfiguring();
    String plugin = name;
    if (plugin == null) {
      throw new PluginException(
          "name the plugin before defining '" + entry + "': plugin.name(...)");
    }
    return new EntryPoint(plugin, entry).toString();
  }

  private void checkConfiguring() {
    if (sealed) {
      throw new PluginException(
          "plugin " + scope.name() + " can declare things only during configure");
    }
  }

  /** Ends {@code configure}. */
  public void seal() {
    sealed = true;
    for (Use use : uses) {
      use.seal();
    }
  }

  public @Nullable String declaredName() {
    return name;
  }

  public @Nullable String declaredVersion() {
    return version;
  }

  public String helpText() {
    return help;
  }

  public List<String> problems() {
    return problems;
  }

  public Map<String, DefinedFunction> functions() {
    return functions;
  }

  public List<Use> uses() {
    return uses;
  }

  /** Returns the uses of each bound interface, which are served together or not at all. */
  public List<List<Use>> interfaces() {
    return interfaces;
  }

  public Map<String, DefinedType<?>> types() {
    return types;
  }

  /** Returns whether this defines a type, or a structure written with its {@code $}. */
  public boolean defines(String atom) {
    return atom.startsWith("$")
        ? structures.containsKey(atom.substring(1))
        : types.containsKey(atom);
  }

  public Map<String, DefinedOption> options() {
    return options;
  }

  public Map<String, DefinedScheduler> schedulers() {
    return schedulers;
  }

  public Map<String, DefinedSequencer> sequencers() {
    return sequencers;
  }

  public List<Declaration> describe() {
    List<Declaration> all = new ArrayList<>();
    for (DefinedFunction function : functions.values()) {

      String text =
          function.help().isEmpty() ? entryHelp.getOrDefault(function.name(), "") : function.help();
      all.add(new DescribedFunction(function.name(), function.prototype(), text, javaSource));
    }
    for (Use use : uses) {
      all.add(
          new Described(
              use.isOptional() ? Declaration.Kind.OPTIONAL_USE : Declaration.Kind.USE,
              use.name(),
              use.prototype().toString(),
              "",
              use.range().isEmpty() ? Optional.empty() : Optional.of(use.range())));
    }
    for (DefinedOption option : options.values()) {
      all.add(option.describe(scope.stacks().secrets()));
    }
    addNames(all, Declaration.Kind.TYPE, types.keySet());
    addNames(all, Declaration.Kind.STRUCTURE, structures.keySet());
    addNames(all, Declaration.Kind.INTERRUPTION, interruptions.keySet());
    addNames(all, Declaration.Kind.SCHEDULER, schedulers.keySet());
    addNames(all, Declaration.Kind.SEQUENCER, sequencers.keySet());
    return all;
  }

  private void addNames(List<Declaration> all, Declaration.Kind kind, Set<String> names) {
    for (String entry : names) {
      all.add(new Described(kind, entry, "", entryHelp.getOrDefault(entry, "")));
    }
  }
}
