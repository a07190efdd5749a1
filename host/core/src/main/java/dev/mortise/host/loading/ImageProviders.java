package dev.mortise.host.loading;

import dev.mortise.host.call.Warnings;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import javax.imageio.spi.IIORegistry;

/** The providers of ImageIO. This class needs the module java.desktop. */
final class ImageProviders {
  private ImageProviders() {}

  /** Registers the providers of a plugin, whose loader must be the context class loader. */
  static void register(ClassLoader loader, Warnings warnings) {
    try {
      IIORegistry.getDefaultInstance().registerApplicationClasspathSpis();
    } catch (ServiceConfigurationError | RuntimeException | LinkageError e) {
      warnings.threw("loading an ImageIO provider of " + loader.getName(), e);
    }
  }

  static List<Registration> entries() {
    IIORegistry registry = IIORegistry.getDefaultInstance();
    List<Registration> entries = new ArrayList<>();
    for (Iterator<Class<?>> categories = registry.getCategories(); categories.hasNext(); ) {
      registry
          .getServiceProviders(categories.next(), false)
          .forEachRemaining(
              provider ->
                  entries.add(
                      Registration.of(
                          "ImageIO provider " + provider.getClass().getName(),
                          provider,
                          () -> registry.deregisterServiceProvider(provider))));
    }
    return entries;
  }
}
