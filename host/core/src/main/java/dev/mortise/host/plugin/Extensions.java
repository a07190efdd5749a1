package dev.mortise.host.plugin;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.loading.Provider;
import dev.mortise.host.typed.RemoteInterface;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One plugin's providers of other people's types, each made once. */
final class Extensions {
  private final PluginScope scope;
  private final Warnings warnings;
  private final Map<Class<?>, List<?>> made = new ConcurrentHashMap<>();
  private final Map<List<Object>, Object> wrapped = new ConcurrentHashMap<>();
  private final Queue<Object> held = new ConcurrentLinkedQueue<>();
  private final ReentrantLock making = new ReentrantLock();

  Extensions(PluginScope scope, Warnings warnings) {
    this.scope = scope;
    this.warnings = warnings;
  }

  static <T> List<T> all(Class<T> type, PluginContext asker) {
    while (true) {
      PluginRegistry registry = asker.registry();
      List<T> all = new ArrayList<>();
      Set<Object> seen = new HashSet<>();
      List<Instance> plugins = new ArrayList<>(registry.order());
      plugins.sort(Extensions::compare);
      for (Instance instance : plugins) {
        // Plugins of one JAR have the same providers.
        if (seen.add(
            instance.archive() != null ? instance.bundle() : jarOf(instance.provider().type()))) {
          for (Object provider : providers(instance, type, asker)) {
            all.add(
                type.cast(
                    type.isInterface() && !type.isSealed()
                        ? asker.ownExtensions().wrap(type, instance, provider, asker)
                        : provider));
          }
        }
      }
      if (registry == asker.registry()) {
        return List.copyOf(all);
      }
    }
  }

  private static int compare(Instance a, Instance b) {
    int byRank =
        Integer.compare(a.declared().declaredExtensionRank(), b.declared().declaredExtensionRank());
    return byRank != 0 ? byRank : Integer.compare(a.place(), b.place());
  }

  /** Keeps something reachable for as long as this plugin is. */
  void hold(Object object) {
    held.add(object);
  }

  private static String jarOf(@Nullable Class<?> type) {
    CodeSource source = type == null ? null : type.getProtectionDomain().getCodeSource();
    return source == null ? "" : String.valueOf(source.getLocation());
  }

  /** Returns a plugin's own objects; none if it has gone. */
  static List<?> providers(Instance instance, Class<?> type, PluginContext asker) {
    Extensions owner = instance.context().ownExtensions();
    List<?> known = owner.made.get(type);
    return known != null
        ? known
        : instance
            .scope()
            .call(
                instance.scope().site(),
                asker.scope(),
                true,
                () -> owner.make(instance, type),
                List::of);
  }

  private List<?> make(Instance instance, Class<?> type) {
    RemotePlugin remote = instance.remote();
    if (remote != null) {
      return findRemote(instance, remote, type);
    }
    try {
      if (Class.forName(type.getName(), false, scope.loader()) != type) {
        warnUnseen(instance, type);
        return List.of();
      }
    } catch (ClassNotFoundException | LinkageError e) {
      warnUnseen(instance, type);
      return List.of();
    }
    making.lock();
    try {
      List<?> providers = made.get(type);
      if (providers == null) {
        providers = create(instance, type);
        made.put(type, providers);
      }
      return providers;
    } finally {
      making.unlock();
    }
  }

  /**
   * Takes no lock, since the wait for the other JVM may give up a turn. That makes each provider
   * once.
   */
  private List<?> findRemote(Instance instance, RemotePlugin remote, Class<?> type) {
    try {
      List<?> found = remote.extensions(type);
      return requireNonNullElse(made.putIfAbsent(type, found), found);
    } catch (PluginException e) {
      warnings.warn(instance.label() + ": " + e.reason(), e);
      return List.of();
    }
  }

  private void warnUnseen(Instance instance, Class<?> type) {
    if (instance.archive() != null
        && scope.loader().getResource("META-INF/services/" + type.getName()) != null) {
      warnings.warn(
          instance.label()
              + " lists providers of "
              + type.getName()
              + " but does not see the caller's class; share or export "
              + type.getPackageName(),
          null);
    }
  }

  private List<?> create(Instance instance, Class<?> type) {
    List<Object> providers = new ArrayList<>();
    for (Provider<?> provider : Provider.find(type, scope.loader())) {
      try {
        if (instance.archive() != null
            || jarOf(provider.type()).equals(jarOf(instance.provider().type()))) {
          providers.add(provider.create());
        }
      } catch (PluginException e) {
        warnings.threw("making an extension of " + instance.label(), e);
      }
    }
    return providers;
  }

  private Object wrap(Class<?> type, Instance instance, Object provider, PluginContext asker) {
    List<Object> key = List.of(type, instance.name(), RemoteInterface.classNameOf(provider));
    return wrapped.computeIfAbsent(
        key, unused -> ExtensionProxy.create(type, instance, provider, asker));
  }
}
