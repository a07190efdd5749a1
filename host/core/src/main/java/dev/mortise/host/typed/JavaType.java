package dev.mortise.host.typed;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A type with its variables filled in. An array's one argument is its element type.
 *
 * @param size how many types it is written with, which bounds the work of comparing two
 */
record JavaType(Class<?> raw, List<JavaType> arguments, boolean nullable, int size) {
  /** Stands for a type variable that nothing fills. */
  static final JavaType OPEN = of(TypeVariable.class, List.of(), false);

  static JavaType of(Class<?> raw, List<JavaType> arguments, boolean nullable) {
    int size = 1;
    for (JavaType argument : arguments) {
      size += argument.size;
    }
    return new JavaType(raw, arguments, nullable, size);
  }

  static JavaType of(Type type, Map<Type, JavaType> variables) {
    return of(type, variables, Set.of(), "");
  }

  /** Resolves the type at a path, given the paths that {@link ClassFile} found to be nullable. */
  static JavaType of(Type type, Map<Type, JavaType> variables, Set<String> marked, String path) {
    boolean nullable = marked.contains(path);
    if (type instanceof WildcardType wildcard) {
      JavaType bound = of(wildcard.getUpperBounds()[0], variables, marked, path + "*");
      return nullable ? bound.withNullable(true) : bound;
    }
    if (type instanceof ParameterizedType generic) {
      List<JavaType> arguments = new ArrayList<>();
      for (Type argument : generic.getActualTypeArguments()) {
        arguments.add(of(argument, variables, marked, path + arguments.size() + ";"));
      }
      return of((Class<?>) generic.getRawType(), arguments, nullable);
    }
    Type component =
        type instanceof GenericArrayType array
            ? array.getGenericComponentType()
            : type instanceof Class<?> plain ? plain.getComponentType() : null;
    if (component != null) {
      JavaType element = of(component, variables, marked, path + "[");
      return of(element.raw.arrayType(), List.of(element), nullable);
    }
    if (type instanceof Class<?> plain) {
      return of(plain, List.of(), nullable && !plain.isPrimitive());
    }
    JavaType filled = variables.getOrDefault(type, OPEN);
    return nullable ? filled.withNullable(true) : filled;
  }

  JavaType withNullable(boolean value) {
    return new JavaType(raw, arguments, value, size);
  }

  /** Returns what fills the variables of this type and of all its supertypes. */
  Map<Type, JavaType> variables() {
    Map<Type, JavaType> variables = new HashMap<>();
    addVariables(variables);
    return variables;
  }

  private void addVariables(Map<Type, JavaType> variables) {
    Type[] own = raw.getTypeParameters();
    for (int i = 0; i < arguments.size(); i++) {
      variables.put(own[i], arguments.get(i));
    }
    for (Type parent : parentsOf(raw)) {
      of(parent, variables).addVariables(variables);
    }
  }

  private static List<Type> parentsOf(Class<?> type) {
    List<Type> parents = new ArrayList<>(List.of(type.getGenericInterfaces()));
    if (type.getGenericSuperclass() != null) {
      parents.add(type.getGenericSuperclass());
    }
    return parents;
  }

  /** Returns a direct subtype, with the arguments that follow from this type's. */
  JavaType subtype(Class<?> child) {
    Map<Type, JavaType> found = new HashMap<>();
    for (Type parent : parentsOf(child)) {
      match(parent, found);
    }
    List<JavaType> filled = new ArrayList<>();
    for (Type variable : child.getTypeParameters()) {
      filled.add(found.getOrDefault(variable, OPEN));
    }
    return of(child, filled, false);
  }

  private void match(Type pattern, Map<Type, JavaType> found) {
    if (pattern instanceof TypeVariable<?>) {
      found.put(pattern, this);
    } else if (pattern instanceof ParameterizedType generic && generic.getRawType().equals(raw)) {
      for (int i = 0; i < arguments.size(); i++) {
        arguments.get(i).match(generic.getActualTypeArguments()[i], found);
      }
    }
  }

  // Written out, because a record's own are linked on first use, which slows a start.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof JavaType type
        && raw == type.raw
        && nullable == type.nullable
        && arguments.equals(type.arguments);
  }

  @Override
  public int hashCode() {
    return 31 * raw.hashCode() + arguments.hashCode();
  }

  @Override
  public String toString() {
    if (raw.isArray() || arguments.isEmpty()) {
      return raw.getSimpleName();
    }
    StringJoiner text = new StringJoiner(", ", raw.getSimpleName() + "<", ">");
    for (JavaType argument : arguments) {
      text.add(argument.toString());
    }
    return text.toString();
  }
}
