package dev.mortise.host.plugin;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Plugin;
import dev.mortise.host.call.DetachedCall;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.framework.FrameworkCall;
import dev.mortise.host.framework.PluginVersion;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** What a framework gets to see of an instance. */
public final class FrameworkVersion implements PluginVersion {
  private final Instance instance;
  private final Plugin plugin;
  private final String attribute;
  private final PluginScope application;
  private final Map<String, Long> sites = new ConcurrentHashMap<>();

  public FrameworkVersion(
      Instance instance, Plugin plugin, String attribute, PluginScope application) {
    this.instance = instance;
    this.plugin = plugin;
    this.attribute = attribute;
    this.application = application;
  }

  @Override
  public String name() {
    return instance.name();
  }

  @Override
  public String attributeValue() {
    return attribute;
  }

  @Override
  public ClassLoader classLoader() {
    return instance.bundle().loader();
  }

  @Override
  public List<String> resourceNames() {
    return requireNonNull(instance.archive()).resourceNames();
  }

  @Override
  public Optional<Plugin> plugin() {
    return plugin instanceof ExtensionsOnly ? Optional.empty() : Optional.of(plugin);
  }

  @Override
  public Context context() {
    return instance.context();
  }

  @Override
  public Optional<FrameworkCall> beginCall(String name) {
    PluginScope scope = instance.scope();
    long site = sites.computeIfAbsent(name, scope::newSite);
    return Optional.ofNullable(DetachedCall.begin(scope, site, application));
  }

  @Override
  public String toString() {
    return instance.label();
  }
}
