package dev.mortise.host.lifecycle;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.definition.Declared;
import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginContext;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Processes;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.typed.BoundInterface;
import dev.mortise.host.wiring.Link;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** The embedding application as a caller: its context, its declared uses, and its processes. */
public final class Application {
  private final Settings settings;
  private final Processes processes;
  final PluginScope scope;
  final List<FrameworkParts<?>> frameworks = new ArrayList<>();
  private final PluginContext context;
  private final Map<List<Object>, Object> declared = new HashMap<>();
  private final List<Use> uses = new CopyOnWriteArrayList<>();

  /** Those of the uses that belong to open groups. */
  private final List<Use> held = new CopyOnWriteArrayList<>();

  private final List<OptionalBinding> optionalBindings = new ArrayList<>();
  private final Warnings warnings;

  Application(Settings settings, Processes processes, PluginContext context, Warnings warnings) {
    this.warnings = warnings;
    this.settings = settings;
    this.processes = processes;
    this.scope = context.scope();
    this.context = context;
    scope.setContext(context);
    for (PluginFramework<?> framework : settings.frameworks) {
      frameworks.add(new FrameworkParts<>(framework, scope, warnings));
    }
  }

  public PluginContext context() {
    return context;
  }

  List<Use> uses() {
    return uses;
  }

  synchronized void connect(PluginRegistry registry) {
    context.setRegistry(registry);
    for (Use use : uses) {
      if (!use.isOptional()) {
        link(use).applyTo(use);
      }
    }
    for (OptionalBinding binding : optionalBindings) {
      binding.connect(this::link);
    }
  }

  /** Tells the frameworks which plugins serve from now on. */
  void serve(List<Instance> serving) {
    for (FrameworkParts<?> framework : frameworks) {
      framework.serve(serving);
    }
  }

  /** Warns of plugins that do not fit an optional binding. The handler runs without the monitor. */
  void reportMisfits() {
    List<String> misfits = new ArrayList<>();
    synchronized (this) {
      for (OptionalBinding binding : optionalBindings) {
        binding.takeWarning().ifPresent(misfits::add);
      }
    }
    for (String misfit : misfits) {
      warnings.warn(misfit, null);
    }
  }

  public synchronized FunctionHandle use(String function, String prototype) {
    return (FunctionHandle)
        declared.computeIfAbsent(
            List.of(function, prototype),
            unused -> {
              Use use = Declared.newUse(function, Prototype.parse(prototype), scope);
              adopt(List.of(use));
              return use;
            });
  }

  public synchronized <T> T bind(String plugin, Class<T> contract) {
    return contract.cast(
        declared.computeIfAbsent(
            List.of(plugin, contract),
            unused -> {
              BoundInterface<T> bound = new BoundInterface<>(plugin, contract, scope);
              adopt(bound.uses());
              return bound.get();
            }));
  }

  public <T> InterfaceUse<T> bindOptional(String plugin, Class<T> contract) {
    InterfaceUse<T> use = declareOptional(plugin, contract);
    reportMisfits();
    return use;
  }

  @SuppressWarnings("unchecked") // The key holds the contract.
  private synchronized <T> InterfaceUse<T> declareOptional(String plugin, Class<T> contract) {
    return (InterfaceUse<T>)
        declared.computeIfAbsent(
            List.of(plugin, contract, OptionalBinding.class),
            unused -> {
              BoundInterface<T> bound = new BoundInterface<>(plugin, contract, scope);
              bound.optional();
              bound.uses().forEach(Use::seal);
              OptionalBinding binding = new OptionalBinding(bound);
              binding.connect(this::link);
              optionalBindings.add(binding);
              uses.addAll(bound.uses());
              return bound;
            });
  }

  List<Use> held() {
    return held;
  }

  /** Adds uses of a group, served or not. The caller holds the change lock. */
  synchronized void hold(List<Use> added) {
    for (Use use : added) {
      use.seal();
      link(use).applyTo(use);
    }
    uses.addAll(added);
    held.addAll(added);
  }

  /** Raises FAILURE if a use is not served. */
  void checkServed(List<Use> wanted) {
    for (Use use : wanted) {
      if (!use.isPresent()) {
        throw new PluginException("the application " + link(use).problem());
      }
    }
  }

  public synchronized void release(List<Use> ended) {
    uses.removeAll(ended);
    held.removeAll(ended);
    for (Use use : ended) {
      use.unbind("has closed the group of this use");
    }
  }

  private void adopt(List<Use> added) {
    for (Use use : added) {
      Link link = link(use);
      if (link.function() == null) {
        throw new PluginException("the application " + link.problem());
      }
      use.seal();
      link.applyTo(use);
    }
    uses.addAll(added);
  }

  private Link link(Use use) {
    PluginRegistry registry = context.registry();
    Instance provider = registry.plugin(use.provider());
    return provider != null
        ? Link.prove(use, provider, registry.suggestions())
        : new Link(
            null,
            null,
            "needs " + use.name() + ", but " + registry.noFunction(use.name()).reason());
  }

  public ApplicationProcesses processes() {
    return new ApplicationProcesses(settings, processes, context);
  }

  /** Calls {@link ApplicationProcesses#startConfigured}, if anything is configured. */
  void startConfigured(@Nullable Admissions admissions) {
    if (settings.schedulerOrigin != null || !settings.processes.isEmpty()) {
      processes().startConfigured(admissions);
    }
  }
}
