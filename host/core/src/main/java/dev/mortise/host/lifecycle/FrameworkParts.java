package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.plugin.FrameworkVersion;
import dev.mortise.host.plugin.Instance;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** The open parts of one framework. Only changes use it, but a callback may outlive its change. */
final class FrameworkParts<P extends AutoCloseable> {
  private final PluginFramework<P> framework;
  private final PluginScope application;
  private final Warnings warnings;
  private final Map<Instance, P> parts = new ConcurrentHashMap<>();

  FrameworkParts(PluginFramework<P> framework, PluginScope application, Warnings warnings) {
    this.framework = framework;
    this.application = application;
    this.warnings = warnings;
  }

  /** Opens an instance's part, if its JAR asks for one. Called in a lifecycle callback. */
  void open(Instance instance, Plugin plugin) throws Exception {
    Archive archive = instance.archive();
    String attribute = archive == null ? null : archive.attribute(framework.manifestAttribute());
    if (attribute == null || instance.bundle().instances().get(0) != instance) {
      return;
    }
    P part = framework.open(new FrameworkVersion(instance, plugin, attribute, application));
    parts.put(instance, requireNonNull(part, "the framework's open returned null"));
    try {
      instance.scope().atEnd(() -> close(instance, part));
    } catch (PluginException abandoned) {
      close(instance, part);
      throw abandoned;
    }
  }

  private void close(Instance instance, P part) {
    parts.remove(instance);
    try {
      instance.scope().beginLifecycleCallback();
      part.close();
    } catch (Throwable thrown) {
      warnings.threw("stopping " + instance.label(), thrown);
    }
  }

  /** Returns false if a newcomer does not fit a plan, and has that as its problem now. */
  boolean check(List<Instance> arriving, List<Instance> plan) {
    List<P> others =
        new ArrayList<>(partsOf(plan.stream().filter(it -> !arriving.contains(it)).toList()));
    for (Instance instance : arriving) {
      P part = parts.get(instance);
      if (part != null) {
        try {
          framework.check(part, List.copyOf(others));
        } catch (Throwable thrown) {
          instance.fail(Failures.describe(thrown), thrown);
          return false;
        }
        others.add(part);
      }
    }
    return true;
  }

  void serve(List<Instance> serving) {
    try {
      framework.serve(partsOf(serving));
    } catch (Throwable thrown) {
      warnings.threw("the framework of " + framework.manifestAttribute(), thrown);
    }
  }

  private List<P> partsOf(List<Instance> instances) {
    return instances.stream().map(parts::get).filter(Objects::nonNull).toList();
  }
}
