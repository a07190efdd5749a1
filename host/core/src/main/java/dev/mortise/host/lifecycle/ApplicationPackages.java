package dev.mortise.host.lifecycle;

import com.google.common.reflect.ClassPath;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/**
 * Lists the application's packages. A lookup of a package's folder is far cheaper, but misses
 * modules and the JARs that have no entries for folders.
 */
final class ApplicationPackages {
  private final Set<String> names = new HashSet<>();

  private ApplicationPackages() {}

  /** Returns the packages that can be found, and every package that encloses one. */
  static Set<String> of(ClassLoader application) {
    ApplicationPackages packages = new ApplicationPackages();
    for (Module module : ModuleLayer.boot().modules()) {
      module.getPackages().forEach(packages::add);
    }
    for (ClassLoader loader = application; loader != null; loader = loader.getParent()) {
      for (Package defined : loader.getDefinedPackages()) {
        packages.add(defined.getName());
      }
    }
    try {
      for (ClassPath.ResourceInfo resource : ClassPath.from(application).getResources()) {
        String path = resource.getResourceName();
        packages.add(path.substring(0, Math.max(0, path.lastIndexOf('/'))).replace('/', '.'));
      }
    } catch (IOException e) {
      // The list serves only a hint, so what was found so far will do.
    }
    return packages.names;
  }

  private void add(String name) {
    String rest = name;
    while (!rest.isEmpty() && names.add(rest)) {
      rest = rest.substring(0, Math.max(0, rest.lastIndexOf('.')));
    }
  }
}
