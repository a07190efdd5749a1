package dev.mortise.host.plugin;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.definition.Declared;
import dev.mortise.host.process.Catalog;
import dev.mortise.host.process.DefinedScheduler;
import dev.mortise.host.process.DefinedSequencer;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.wiring.Candidate;
import dev.mortise.host.wiring.Verdict;
import dev.mortise.host.wiring.Wiring;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a set of plugins defines, by name. Immutable: a change of plugins makes a new one. */
public final class PluginRegistry implements Catalog {
  private static final String EVERY_PLUGIN = "*";

  private final Suggestions suggestions = new Suggestions();
  private final List<Instance> order;
  private final Map<String, Instance> plugins = new HashMap<>();
  private final Map<String, DefinedFunction> functions = new HashMap<>();
  private final Map<String, String> absences;
  private final String defaultScheduler;

  /** Lists the plugins that run, and for the name of each other one why it does not. */
  public PluginRegistry(
      List<Instance> order, Map<String, String> absences, String defaultScheduler) {
    this.order = order;
    this.absences = absences;
    this.defaultScheduler = defaultScheduler;
    for (Instance instance : order) {
      plugins.put(instance.name(), instance);
      for (DefinedFunction function : instance.declared().functions().values()) {
        // Most callers give a literal, which is then found without comparing its characters.
        functions.put(function.name().intern(), function);
      }
    }
  }

  /** Returns what the plugins of a plan define. */
  public static PluginRegistry of(Wiring<Instance> plan, String defaultScheduler) {
    Map<String, String> absences = new HashMap<>();
    for (Map.Entry<Candidate, Verdict> entry : plan.verdicts().entrySet()) {
      Verdict verdict = entry.getValue();
      if (verdict.state() != PluginState.SUPERSEDED) {
        absences.put(
            entry.getKey().name(),
            describe(entry.getKey(), verdict) + failureBehind(verdict, plan));
      }
    }
    return new PluginRegistry(plan.order(), absences, defaultScheduler);
  }

  private static String describe(Candidate plugin, Verdict verdict) {
    return ((Instance) plugin).status(verdict.state(), verdict.reason()).toString();
  }

  /** A list of statuses shows this beside the waiting plugin, but a failed call stands alone. */
  private static String failureBehind(Verdict verdict, Wiring<Instance> plan) {
    Candidate awaited = verdict.awaited();
    Verdict cause = awaited == null ? null : plan.verdicts().get(awaited);
    return awaited != null && cause != null && cause.state() == PluginState.FAILED
        ? "\n" + describe(awaited, cause)
        : "";
  }

  /** Returns the registry of a host whose start is still to come. */
  public static PluginRegistry notStarted(String defaultScheduler) {
    return new PluginRegistry(
        List.of(), Map.of(EVERY_PLUGIN, "the host has not started"), defaultScheduler);
  }

  /** Returns the registry of a host that has closed. */
  public static PluginRegistry closed(String defaultScheduler) {
    return new PluginRegistry(
        List.of(), Map.of(EVERY_PLUGIN, "the host is closed"), defaultScheduler);
  }

  List<Instance> order() {
    return order;
  }

  public @Nullable Instance plugin(String name) {
    return plugins.get(name);
  }

  @Nullable DefinedFunction findFunction(String name) {
    return functions.get(name);
  }

  DefinedFunction function(String name) {
    DefinedFunction function = functions.get(name);
    if (function == null) {
      throw noFunction(name);
    }
    return function;
  }

  public PluginException noFunction(String name) {
    return unknown("function", name, functions.keySet());
  }

  ValueType type(String name) {
    for (BuiltinType builtin : BuiltinType.values()) {
      if (builtin != BuiltinType.NOTHING && builtin.name().equals(name)) {
        return builtin;
      }
    }
    return find("type", name, Declared::types);
  }

  @Override
  public DefinedScheduler scheduler(String name) {
    return find("scheduler", name, Declared::schedulers);
  }

  @Override
  public DefinedScheduler defaultScheduler() {
    return scheduler(defaultScheduler);
  }

  @Override
  public DefinedSequencer sequencer(String name) {
    return find("sequencer", name, Declared::sequencers);
  }

  private <T> T find(String kind, String name, Function<Declared, Map<String, T>> entries) {
    Instance plugin = plugins.get(pluginOf(name));
    T found = plugin == null ? null : entries.apply(plugin.declared()).get(name);
    if (found == null) {
      throw unknown(
          kind,
          name,
          order.stream()
              .flatMap(other -> entries.apply(other.declared()).keySet().stream())
              .toList());
    }
    return found;
  }

  /** Returns what suggests names for the mistakes that are made against this registry. */
  public Suggestions suggestions() {
    return suggestions;
  }

  private PluginException unknown(String kind, String name, Collection<String> known) {
    String plugin = pluginOf(name);
    String absence =
        plugins.containsKey(plugin)
            ? null
            : absences.getOrDefault(plugin, absences.get(EVERY_PLUGIN));
    return new PluginException(
        "there is no "
            + kind
            + " "
            + name
            + (absence != null ? ", because " + absence : suggestions.next(name, known)));
  }

  private static String pluginOf(String name) {
    return name.substring(0, Math.max(0, name.indexOf('.')));
  }
}
