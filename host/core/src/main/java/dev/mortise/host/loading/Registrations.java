package dev.mortise.host.loading;

import dev.mortise.host.call.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The JVM-wide registries that one plugin loader has used. An entry is the plugin's if that loader
 * defined its class. Any thread may note a use, during class loading too, so no lock is held here.
 */
public final class Registrations {
  /** The value that a default had before a plugin could replace it. */
  private static final class Earlier {
    final JdkDefault kind;
    volatile @Nullable Object value;

    Earlier(JdkDefault kind) {
      this.kind = kind;
    }

    void set(@Nullable Object given) {
      value = given;
      Registrations owner =
          given == null ? null : JdkClassLoader.registrationsOf(given.getClass().getClassLoader());
      if (owner != null) {
        owner.rememberedByOthers.add(this);
      }
    }
  }

  private final JdkClassLoader parent;
  private final Set<JdkRegistry> registries = ConcurrentHashMap.newKeySet();
  private final Map<JdkDefault, Earlier> defaults = new ConcurrentHashMap<>();

  /**
   * Where other plugins hold an object of this one, which they must not put back once it is gone.
   */
  private final Queue<Earlier> rememberedByOthers = new ConcurrentLinkedQueue<>();

  Registrations(JdkClassLoader parent) {
    this.parent = parent;
  }

  void use(JdkRegistry registry) {
    registries.add(registry);
  }

  void use(JdkDefault kind) {
    Earlier earlier = new Earlier(kind);
    earlier.set(kind.get());
    defaults.putIfAbsent(kind, earlier);
  }

  boolean owns(Registration entry) {
    ClassLoader owner = entry.owner();
    return owner != null && owner.getParent() == parent;
  }

  /** Returns the entries, whoever owns them, in the places that hold only one. */
  List<Registration> uniqueEntries() {
    List<Registration> entries = defaultEntries();
    for (JdkRegistry registry : registries) {
      if (registry.hasUniqueNames()) {
        entries.addAll(registry.entries());
      }
    }
    return entries;
  }

  private List<Registration> defaultEntries() {
    List<Registration> entries = new ArrayList<>();
    defaults.forEach(
        (kind, earlier) -> {
          Object value = kind.get();
          if (value != null) {
            entries.add(
                Registration.of(
                    kind.description, value, () -> kind.set(earlier.value), () -> kind.set(value)));
          }
        });
    return entries;
  }

  /** Removes all that a closing loader has left. This can run the plugin's code. */
  public void release(ClassLoader loader, String plugin, Warnings warnings) {
    if (isJvmExiting()) {
      // The plugin's shutdown hooks may be running, and need what it has registered.
      return;
    }
    for (Earlier other = rememberedByOthers.poll();
        other != null;
        other = rememberedByOthers.poll()) {
      Earlier own = defaults.get(other.kind);
      if (own != other) {
        other.set(own == null ? null : own.value);
      }
    }
    remove(defaultEntries(), plugin, warnings);
    for (JdkRegistry registry : registries) {
      remove(registry.entries(), plugin, warnings);
      registry.clearCache(loader);
    }
  }

  /** Removes those of some entries that are the plugin's, and returns them. */
  List<Registration> remove(List<Registration> entries, String plugin, Warnings warnings) {
    List<Registration> own = entries.stream().filter(this::owns).toList();
    for (Registration entry : own) {
      try {
        entry.remove().run();
      } catch (RuntimeException | LinkageError e) {
        warnings.threw("removing " + entry.description() + ", which " + plugin + " has left,", e);
      }
    }
    return own;
  }

  private static boolean isJvmExiting() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }
}
