package dev.mortise.host.loading;

import java.lang.module.ResolvedModule;
import java.net.URI;
import java.util.List;

/**
 * The packages of the JDK's own modules. The platform loader would also hand out the classes of an
 * application's modules, the host's libraries among them, so it is asked only for these.
 */
final class JdkPackages {
  private static final List<String> ROOTS =
      List.of(
          "java.",
          "javax.",
          "jdk.",
          "sun.",
          "com.sun.",
          "org.w3c.",
          "org.xml.",
          "org.ietf.",
          "org.jcp.",
          "netscape.",
          "org.graalvm.",
          "com.ibm.",
          "openj9.");

  private JdkPackages() {}

  static boolean contains(String packageName) {
    for (String root : ROOTS) {
      if (packageName.startsWith(root)) {
        return !isOfApplication(packageName);
      }
    }
    return false;
  }

  private static boolean isOfApplication(String packageName) {
    if (System.getProperty("jdk.module.path") == null) {
      return false;
    }
    for (ResolvedModule module : ModuleLayer.boot().configuration().modules()) {
      if (module.reference().descriptor().packages().contains(packageName)) {
        return !module.reference().location().map(URI::getScheme).orElse("").equals("jrt");
      }
    }
    return false;
  }
}
