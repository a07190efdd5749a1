package dev.mortise.host.typed;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The class files that one interface has needed, each read once. Thread-safe. */
final class ClassFiles {
  private final Map<Class<?>, ClassFile> files = new ConcurrentHashMap<>();

  ClassFile of(Class<?> type) {
    return files.computeIfAbsent(type, ClassFile::new);
  }
}
