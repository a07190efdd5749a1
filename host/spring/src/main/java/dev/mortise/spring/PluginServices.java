package dev.mortise.spring;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.host.Host;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Turns the beans that have {@link PluginService} into plugins, one for each name. */
final class PluginServices {
  private static final List<String> FOREIGN =
      List.of("java.", "jakarta.", "org.springframework.", "dev.mortise.api.");

  private record Published<T>(String bean, Class<T> contract, Object proxy) {
    void define(Definitions plugin) {
      plugin.publish(contract, contract.cast(proxy));
    }
  }

  private record Services(String name, List<Published<?>> beans) implements Plugin {
    @Override
    public void configure(Definitions plugin) {
      plugin.name(name).help("Beans of the application");
      beans.forEach(bean -> bean.define(plugin));
    }
  }

  private final Map<String, List<Published<?>>> byName = new LinkedHashMap<>();

  PluginServices(ConfigurableListableBeanFactory beans) {
    for (String bean : beans.getBeanNamesForAnnotation(PluginService.class)) {
      if (!ScopedProxyUtils.isScopedTarget(bean)) {
        PluginService service =
            requireNonNull(beans.findAnnotationOnBean(bean, PluginService.class));
        if (!service.value().matches("[a-z][a-z0-9_]*")) {
          throw problem(
              bean,
              "'"
                  + service.value()
                  + "' is not a plugin name: write a small letter, then small letters, digits or"
                  + " _");
        }
        Object proxy = beans.getBean(bean);
        byName
            .computeIfAbsent(service.value(), unused -> new ArrayList<>())
            .add(new Published<>(bean, contractOf(bean, service, proxy), proxy));
      }
    }
  }

  private static Class<?> contractOf(String bean, PluginService service, Object proxy) {
    Class<?> given = service.contract();
    if (given != void.class) {
      if (!given.isInterface() || !given.isInstance(proxy)) {
        throw problem(bean, given.getName() + " is not an interface that the bean implements");
      }
      return given;
    }
    List<Class<?>> own =
        ClassUtils.getAllInterfacesAsSet(proxy).stream()
            .filter(type -> FOREIGN.stream().noneMatch(type.getName()::startsWith))
            .toList();
    List<Class<?>> narrowest =
        own.stream()
            .filter(type -> own.stream().noneMatch(it -> it != type && type.isAssignableFrom(it)))
            .toList();
    if (narrowest.size() != 1) {
      throw problem(
          bean,
          narrowest.isEmpty()
              ? "it has no interface to publish; implement one"
              : "it has the interfaces "
                  + narrowest.stream().map(Class::getName).collect(joining(", "))
                  + "; choose one with contract = ...");
    }
    return narrowest.get(0);
  }

  List<Plugin> asPlugins() {
    return byName.entrySet().stream()
        .<Plugin>map(entry -> new Services(entry.getKey(), entry.getValue()))
        .toList();
  }

  /** The host would run on without a service, but that is the application's own mistake. */
  void checkPublished(Host host) {
    for (PluginStatus status : host.plugins()) {
      List<Published<?>> beans = byName.get(status.name());
      if (beans != null
          && status.file().isEmpty()
          && (status.state() == PluginState.FAILED || status.state() == PluginState.SUPERSEDED)) {
        throw problem(
            beans.stream().map(Published::bean).collect(joining("', '")), status.toString());
      }
    }
  }

  private static ConfigurationException problem(String bean, String cause) {
    return new ConfigurationException("@PluginService on bean '" + bean + "': " + cause);
  }
}
