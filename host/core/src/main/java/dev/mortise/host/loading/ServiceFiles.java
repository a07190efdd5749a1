package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.text.TextEncoding;
import java.io.IOException;
import java.lang.module.InvalidModuleDescriptorException;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/** What an archive lists as providers, in service files or else in module descriptors. */
public final class ServiceFiles {
  static final String FOLDER = "META-INF/services/";

  private static final int FEW_CLASSES = 64;

  private ServiceFiles() {}

  /**
   * Returns a JAR's service file as ServiceLoader needs it, with no byte-order mark; null if it
   * lists none.
   */
  static byte @Nullable [] read(Jar jar, String service) throws IOException {
    byte[] bytes = jar.read(FOLDER + service);
    if (bytes == null) {
      List<String> providers = inModule(jar).getOrDefault(service, List.of());
      return providers.isEmpty() ? null : String.join("\n", providers).getBytes(UTF_8);
    }
    if (bytes.length < 2 || (bytes[0] > 0 && bytes[1] > 0)) {
      return bytes;
    }
    return TextEncoding.withoutMark(new String(bytes, TextEncoding.of(bytes))).getBytes(UTF_8);
  }

  /** Returns the class names that an archive lists for a service, and loads none of them. */
  public static List<String> providersOf(Archive archive, String service) {
    Set<String> names = new LinkedHashSet<>();
    try {
      for (Jar jar : archive.jars()) {
        byte[] bytes =
            service.equals(Plugin.class.getName()) && archive.isNestedLibrary(jar)
                ? null
                : read(jar, service);
        StringTokenizer lines =
            new StringTokenizer(bytes == null ? "" : new String(bytes, UTF_8), "\r\n");
        while (lines.hasMoreTokens()) {
          String line = lines.nextToken();
          names.add(line.substring(0, (line + "#").indexOf('#')).strip());
        }
      }
    } catch (IOException e) {
      throw new PluginException("its list of " + service + " cannot be read: " + e.getMessage(), e);
    }
    names.remove("");
    return List.copyOf(names);
  }

  /** Returns false where an archive's providers can only be those of module descriptors. */
  static boolean hasFile(Archive archive, Class<?> service) {
    for (Jar jar : archive.jars()) {
      if (jar.has(FOLDER + service.getName())) {
        return true;
      }
    }
    return false;
  }

  static Map<String, List<String>> inModule(Jar jar) throws IOException {
    byte[] descriptor = jar.read("module-info.class");
    Map<String, List<String>> services = new HashMap<>();
    try {
      if (descriptor != null) {
        for (ModuleDescriptor.Provides provides :
            ModuleDescriptor.read(ByteBuffer.wrap(descriptor)).provides()) {
          services.put(provides.service(), provides.providers());
        }
      }
    } catch (InvalidModuleDescriptorException e) {
      // On a class path a descriptor that cannot be read does no harm either.
    }
    return services;
  }

  /**
   * Raises FAILURE, with the likely cause, unless an archive that lists no plugin means to offer
   * only extensions.
   *
   * @param frameworks the manifest attributes of the host's frameworks
   */
  public static void checkOffersExtensions(
      Archive archive, boolean hasFramework, List<String> frameworks) throws IOException {
    String remedy =
        "list it in "
            + FOLDER
            + Plugin.class.getName()
            + "; if the JAR is shaded, merge service files (ServicesResourceTransformer)";
    boolean offers = hasFramework || !archive.exports().isEmpty();
    for (Jar jar : archive.jars()) {
      List<String> names = jar.names();
      offers |=
          names.stream()
                  .anyMatch(
                      name ->
                          name.startsWith(FOLDER)
                              && !name.equals(FOLDER)
                              && !name.equals(FOLDER + Plugin.class.getName()))
              || !inModule(jar).isEmpty();
      String forgotten =
          archive.isNestedLibrary(jar) ? null : unlistedPlugin(jar, names, archive.isExamined);
      if (forgotten != null) {
        throw new PluginException(forgotten + " looks like a plugin but is not listed; " + remedy);
      }
    }
    if (!offers) {
      String user = Neighbours.userOf(archive);
      throw new PluginException(
          "it lists no plugin and no extension"
              + (frameworks.isEmpty()
                  ? "; "
                  : ", and its manifest has no " + String.join(" or ", frameworks) + "; ")
              + (user != null
                  ? user
                  : "if it is a library, put it in one sub-folder with the JAR that needs it; if it"
                      + " has a Plugin class, "
                      + remedy));
    }
  }

  /** At first start this reads only a small JAR's classes, or those with a telling name. */
  private static @Nullable String unlistedPlugin(Jar jar, List<String> names, boolean readsAll)
      throws IOException {
    String internalName = Plugin.class.getName().replace('.', '/');
    String constant = "\0" + (char) internalName.length() + internalName;
    List<String> classes =
        names.stream()
            .filter(
                name ->
                    name.endsWith(".class")
                        && !name.startsWith("dev/mortise/api/")
                        && !name.contains("-INF/classes/")
                        && !name.endsWith("module-info.class"))
            .toList();
    for (String name : classes) {
      byte[] bytes =
          readsAll || classes.size() <= FEW_CLASSES || name.endsWith("Plugin.class")
              ? jar.read(name)
              : null;
      if (bytes != null && new String(bytes, StandardCharsets.ISO_8859_1).contains(constant)) {
        return name.substring(0, name.length() - ".class".length()).replace('/', '.');
      }
    }
    return null;
  }
}
