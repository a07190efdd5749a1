package dev.mortise.host.typed;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The named parts of a record, a Kotlin data class or a JavaBean, and how to make one. */
final class Layout {
  /** One part. Only a bean's has a setter. */
  record Property(String name, Type type, Method getter, @Nullable Method setter) {}

  final List<Property> properties = new ArrayList<>();
  private final Class<?> type;
  private final ClassFiles files;
  private @Nullable Constructor<?> constructor;

  /** The one instance of a Kotlin {@code object}, which has no constructor to call. */
  private @Nullable Field instance;

  private boolean isBean;

  /** Raises FAILURE, with the remedy, for a class of none of these forms. */
  Layout(Class<?> type, ClassFiles files) {
    this.type = type;
    this.files = files;
    if (type.isRecord()) {
      readRecord();
    } else if (!files.of(type).isKotlin() || !readKotlin()) {
      readBean();
    }
  }

  /** Makes an object from the values of its properties, in their order. */
  Object make(@Nullable Object[] values) {
    try {
      if (instance != null) {
        return instance.get(null);
      }
      if (!isBean) {
        return requireNonNull(constructor).newInstance(values);
      }
      Object bean = requireNonNull(constructor).newInstance();
      for (int i = 0; i < values.length; i++) {
        requireNonNull(properties.get(i).setter()).invoke(bean, new Object[] {values[i]});
      }
      return bean;
    } catch (ReflectiveOperationException e) {
      throw Members.failure(e);
    }
  }

  /** Returns the places in a property's type that its field, getter or setter marks as nullable. */
  Set<String> nullablePaths(Property property) {
    Method getter = property.getter();
    Set<String> paths = new HashSet<>(files.of(getter.getDeclaringClass()).inResult(getter));
    for (Class<?> owner = type; !Codecs.isOfJdk(owner); owner = owner.getSuperclass()) {
      paths.addAll(files.of(owner).inField(property.name()));
    }
    Method setter = property.setter();
    if (setter != null) {
      ClassFile file = files.of(setter.getDeclaringClass());
      paths.addAll(file.inParameter(setter, 0));
      paths.addAll(file.inResult(setter));
    }
    return paths;
  }

  private void readRecord() {
    for (RecordComponent component : type.getRecordComponents()) {
      add(component.getName(), component.getGenericType(), component.getAccessor(), null);
    }
    findConstructor(properties, "it has no canonical constructor");
  }

  /** A data class's first fields are its constructor's parameters, read by {@code componentN}. */
  private boolean readKotlin() {
    List<Field> state = stateOf(type);
    for (Field field : state) {
      Method component = component(properties.size() + 1);
      if (component == null || component.getReturnType() != field.getType()) {
        break;
      }
      add(field.getName(), field.getGenericType(), component, null);
    }
    if (!properties.isEmpty()) {
      findConstructor(properties, "no constructor takes its components; avoid value classes in it");
      return true;
    }
    for (Field field : type.getFields()) {
      if (state.isEmpty() && field.getName().equals("INSTANCE") && field.getType() == type) {
        instance = Members.opened(field);
      }
    }
    return instance != null;
  }

  private @Nullable Method component(int number) {
    for (Method method : type.getDeclaredMethods()) {
      // The name of an internal member ends with that of its module.
      if ((method.getName() + "$").startsWith("component" + number + "$")
          && method.getParameterCount() == 0
          && !method.isBridge()) {
        return method;
      }
    }
    return null;
  }

  private void readBean() {
    isBean = true;
    if (Modifier.isAbstract(type.getModifiers())) {
      throw refusal("it is abstract; seal it, or name a record or a bean in its place");
    }
    List<Field> state = new ArrayList<>();
    for (Class<?> owner = type; owner != Object.class; owner = owner.getSuperclass()) {
      if (Codecs.isOfJdk(owner)) {
        throw refusal("it extends " + owner.getName() + "; use a record that holds the data");
      }
      state.addAll(stateOf(owner));
    }
    findConstructor(
        List.of(),
        "it is no record, and has no constructor without parameters; make it a record, or a static"
            + " class with that constructor, getters and setters");
    Map<String, Method> getters = getters();
    for (Map.Entry<String, Method> entry : getters.entrySet()) {
      Method getter = entry.getValue();
      Method setter = setterFor(getter);
      if (setter != null) {
        add(entry.getKey(), getter.getGenericReturnType(), getter, setter);
      }
    }
    for (Field field : state) {
      Method getter = getters.get(field.getName());
      boolean isLost =
          getter != null
              ? setterFor(getter) == null
              : properties.isEmpty() || Modifier.isPublic(field.getModifiers());
      if (isLost) {
        throw refusal(
            "its field "
                + field.getName()
                + " would be lost; give it a public getter and setter, or make it transient");
      }
    }
  }

  private Map<String, Method> getters() {
    Map<String, Method> getters = new TreeMap<>();
    for (Method method : type.getMethods()) {
      String stem = stemOf(method);
      if (!stem.isEmpty()
          && method.getParameterCount() == 0
          && !Modifier.isStatic(method.getModifiers())) {
        boolean isAcronym = stem.length() > 1 && Character.isUpperCase(stem.charAt(1));
        String name = isAcronym ? stem : Character.toLowerCase(stem.charAt(0)) + stem.substring(1);
        getters.merge(name, withoutBridge(method), Layout::narrower);
      }
    }
    return getters;
  }

  /** A public class repeats a hidden parent's methods as bridges, which lack type arguments. */
  private static Method withoutBridge(Method getter) {
    Class<?> parent = getter.getDeclaringClass().getSuperclass();
    try {
      return getter.isBridge() && parent != null
          ? withoutBridge(parent.getMethod(getter.getName()))
          : getter;
    } catch (NoSuchMethodException e) {
      return getter;
    }
  }

  private static Method narrower(Method a, Method b) {
    return a.getReturnType().isAssignableFrom(b.getReturnType()) ? b : a;
  }

  private static String stemOf(Method getter) {
    String name = getter.getName();
    return name.startsWith("get")
        ? name.substring(3)
        : name.startsWith("is") ? name.substring(2) : "";
  }

  private @Nullable Method setterFor(Method getter) {
    try {
      return type.getMethod("set" + stemOf(getter), getter.getReturnType());
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  private static List<Field> stateOf(Class<?> owner) {
    List<Field> state = new ArrayList<>();
    for (Field field : owner.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())
          && !Modifier.isTransient(field.getModifiers())
          && !field.isSynthetic()) {
        state.add(field);
      }
    }
    return state;
  }

  private void add(String name, Type declared, Method getter, @Nullable Method setter) {
    properties.add(
        new Property(
            name,
            declared,
            Members.opened(getter),
            setter == null ? null : Members.opened(setter)));
  }

  private void findConstructor(List<Property> parameters, String otherwise) {
    Class<?>[] types = new Class<?>[parameters.size()];
    for (int i = 0; i < types.length; i++) {
      types[i] = parameters.get(i).getter().getReturnType();
    }
    try {
      constructor = Members.opened(type.getDeclaredConstructor(types));
    } catch (NoSuchMethodException e) {
      throw refusal(otherwise);
    }
  }

  private PluginException refusal(String why) {
    return new PluginException(type.getTypeName() + " cannot cross by value: " + why);
  }
}
