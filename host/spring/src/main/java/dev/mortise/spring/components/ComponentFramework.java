package dev.mortise.spring.components;

import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.framework.PluginVersion;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ConfigurableApplicationContext;

/** Ties child contexts to the lives of plugins. */
final class ComponentFramework implements PluginFramework<ComponentContext> {
  static final String ATTRIBUTE = "Mortise-Components";

  /** What a component must have in common with the application for Spring to understand it. */
  private static final List<String> SHARED =
      List.of(
          "org.springframework",
          "org.aopalliance",
          "org.aspectj",
          "jakarta",
          "org.hibernate.validator",
          "com.fasterxml.jackson",
          "tools.jackson",
          "io.micrometer",
          "org.reactivestreams",
          "reactor",
          "kotlin",
          "org.slf4j",
          "org.apache.commons.logging",
          "org.apache.logging.log4j");

  private final ConfigurableApplicationContext application;
  private final ObjectProvider<ComponentsListener> listeners;

  ComponentFramework(
      ConfigurableApplicationContext application, ObjectProvider<ComponentsListener> listeners) {
    this.application = application;
    this.listeners = listeners;
  }

  @Override
  public String manifestAttribute() {
    return ATTRIBUTE;
  }

  /** The application's own packages hold the types of its beans. */
  @Override
  public List<String> sharedPackages() {
    List<String> packages = new ArrayList<>(SHARED);
    if (AutoConfigurationPackages.has(application)) {
      packages.addAll(AutoConfigurationPackages.get(application));
    }
    return packages;
  }

  @Override
  public ComponentContext open(PluginVersion version) {
    ComponentContext context = new ComponentContext(application, version);
    try {
      context.load();
      listeners.forEach(listener -> listener.opened(context));
      return context;
    } catch (RuntimeException | Error e) {
      context.close();
      throw e;
    }
  }

  @Override
  public void check(ComponentContext context, List<ComponentContext> others) {
    listeners.forEach(listener -> listener.check(context, others));
  }

  @Override
  public void serve(List<ComponentContext> contexts) {
    listeners.forEach(listener -> listener.serve(contexts));
  }
}
