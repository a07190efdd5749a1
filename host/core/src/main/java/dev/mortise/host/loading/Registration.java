package dev.mortise.host.loading;

import org.jspecify.annotations.Nullable;

/**
 * One entry of a JVM-wide registry.
 *
 * @param description names the entry's place, and is the same for whatever takes that place
 * @param owner the loader of the registered object's class
 * @param className the name of that class
 * @param remove takes the entry out
 * @param restore puts it back if its place is free, where the registry allows that
 */
record Registration(
    String description,
    @Nullable ClassLoader owner,
    String className,
    Runnable remove,
    Runnable restore) {
  static Registration of(String description, Object value, Runnable remove, Runnable restore) {
    Class<?> type = value.getClass();
    return new Registration(description, type.getClassLoader(), type.getName(), remove, restore);
  }

  static Registration of(String description, Object value, Runnable remove) {
    return of(description, value, remove, () -> {});
  }
}
