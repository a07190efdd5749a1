package dev.mortise.spring.components;

import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.expression.spel.support.StandardTypeLocator;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ClassUtils;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

/**
 * Cleans the caches inside Spring's objects, which are private and differ between its versions. It
 * does only what is safe while other threads use them:
 *
 * <ul>
 *   <li>It empties a {@code ConcurrentReferenceHashMap}, as the garbage collector may at any time.
 *   <li>From another concurrent map it removes the keys that stand for a class or a member of the
 *       closed plugin.
 *   <li>It calls {@code clearCaches} of a Jackson mapper.
 *   <li>It replaces a type locator of SpEL that took the plugin's loader, because the plugin
 *       happened to use it first.
 * </ul>
 */
final class CacheSweep {
  /** Enough to get from a security advisor to the registry of its expressions. */
  private static final int DEPTH = 7;

  private static final int KEY_DEPTH = 2;

  private final ClassLoader plugin;
  private final @Nullable ClassLoader application;

  /** How much deeper each object has been followed. */
  private final IdentityHashMap<Object, Integer> seen = new IdentityHashMap<>();

  CacheSweep(ClassLoader plugin, @Nullable ClassLoader application) {
    this.application = application;
    this.plugin = plugin;
  }

  /** Cleans an object, and the objects of Spring that it refers to. */
  void clean(@Nullable Object root) {
    clean(root, DEPTH);
  }

  void cleanStatic(Class<?> type) {
    for (Field field : type.getDeclaredFields()) {
      if (Modifier.isStatic(field.getModifiers())) {
        Object value = read(field, null);
        if (value instanceof ConcurrentReferenceHashMap || value instanceof SpringObjenesis) {
          clean(value);
        } else if (value instanceof ConcurrentHashMap<?, ?> registry) {
          registry.values().forEach(this::clean);
        } else if (value instanceof Set<?> classes && type == BeanUtils.class) {
          classes.removeIf(it -> isOfPlugin(it, 0));
        }
      }
    }
  }

  private void clean(@Nullable Object object, int depth) {
    if (object == null || seen.getOrDefault(object, 0) >= depth) {
      return;
    }
    Integer before = seen.put(object, depth);
    if (object instanceof ConcurrentReferenceHashMap<?, ?> cache) {
      cache.clear();
    } else if (object instanceof ConcurrentHashMap<?, ?> cache) {
      cache.keySet().removeIf(key -> isOfPlugin(key, KEY_DEPTH));
    } else if (object instanceof ArrayList<?> list) {
      for (Object element : list.toArray()) {
        clean(element, depth - 1);
      }
    } else if (isMapper(object)) {
      if (before == null) {
        clearMapper(object);
      }
    } else if (!(object instanceof BeanFactory)) {
      List<Object> values = valuesIn(object);
      if (object instanceof StandardEvaluationContext expressions
          && values.stream().anyMatch(this::locatesInPlugin)) {
        expressions.setTypeLocator(new StandardTypeLocator(application));
      }
      values.forEach(value -> clean(value, depth - 1));
    }
  }

  private boolean locatesInPlugin(Object value) {
    return value instanceof StandardTypeLocator && valuesIn(value).contains(plugin);
  }

  private boolean isOfPlugin(@Nullable Object key, int depth) {
    if (key instanceof Class<?> type) {
      return type.getClassLoader() == plugin;
    }
    if (key instanceof Member member) {
      return isOfPlugin(member.getDeclaringClass(), 0);
    }
    return key != null
        && depth > 0
        && valuesIn(key).stream().anyMatch(value -> isOfPlugin(value, depth - 1));
  }

  /** Jackson 2 and 3 share no type, and either may be absent. */
  private static boolean isMapper(Object object) {
    for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
      if (type.getName().endsWith(".jackson.databind.ObjectMapper")) {
        return true;
      }
    }
    return false;
  }

  private static void clearMapper(Object mapper) {
    Method clear = ClassUtils.getMethodIfAvailable(mapper.getClass(), "clearCaches");
    if (clear != null) {
      ReflectionUtils.invokeMethod(clear, mapper);
    }
  }

  /** Returns what an object has in the fields that Spring declares. */
  private static List<Object> valuesIn(Object object) {
    List<Object> values = new ArrayList<>();
    for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : fieldsOf(type)) {
        if (!Modifier.isStatic(field.getModifiers()) && !field.getType().isPrimitive()) {
          Object value = read(field, object);
          if (value != null) {
            values.add(value);
          }
        }
      }
    }
    return values;
  }

  private static Field[] fieldsOf(Class<?> type) {
    try {
      return type.getName().startsWith("org.springframework.")
          ? type.getDeclaredFields()
          : new Field[0];
    } catch (NoClassDefFoundError optionalLibrary) {
      return new Field[0];
    }
  }

  private static @Nullable Object read(Field field, @Nullable Object owner) {
    return field.trySetAccessible() ? ReflectionUtils.getField(field, owner) : null;
  }
}
