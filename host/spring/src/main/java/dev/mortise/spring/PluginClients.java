package dev.mortise.spring;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.settings.ConfigurationException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Makes the beans of {@link PluginClient} interfaces before the host starts, and proves them. */
final class PluginClients {
  static final String BEAN = "mortisePluginClients";

  private final Host host;
  private final List<Class<?>> required = new CopyOnWriteArrayList<>();

  PluginClients(Host host) {
    this.host = host;
  }

  /** A factory method of {@link PluginClientRegistrar}. */
  <T> T client(Class<T> contract) {
    if (!annotationOf(contract).optional()) {
      required.add(contract);
    }
    return use(contract).get();
  }

  /** A factory method of {@link PluginClientRegistrar}. */
  <T> InterfaceUse<T> use(Class<T> contract) {
    return host.bindOptional(annotationOf(contract).value(), contract);
  }

  void proveRequired() {
    for (Class<?> contract : required) {
      try {
        host.bind(annotationOf(contract).value(), contract);
      } catch (PluginException e) {
        throw new ConfigurationException(
            "@PluginClient "
                + contract.getName()
                + ": "
                + e.reason()
                + "\nProvide a plugin that fits, or set optional = true",
            e);
      }
    }
  }

  private static PluginClient annotationOf(Class<?> contract) {
    return requireNonNull(contract.getAnnotation(PluginClient.class));
  }
}
