package dev.mortise.host.typed;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.Termination;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reflection, with its failures as interruptions. */
final class Members {
  private Members() {}

  static <M extends AccessibleObject> M opened(M member) {
    if (!member.trySetAccessible()) {
      throw new PluginException(
          "the host cannot reach " + member + "; open its package to the module dev.mortise.host");
    }
    return member;
  }

  static @Nullable Object invoke(
      Method method, @Nullable Object target, @Nullable Object... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  static PluginException failure(ReflectiveOperationException e) {
    Throwable cause = requireNonNullElse(e.getCause(), e);
    if (cause instanceof Termination termination) {
      throw termination;
    }
    return Failures.of(cause);
  }

  /** Returns an interface's instance methods by name, without those that every object has. */
  static List<Method> of(Class<?> contract, Map<Type, JavaType> variables) {
    if (!contract.isInterface()) {
      throw new PluginException(contract.getName() + " is not an interface");
    }
    Map<String, Method> methods = new TreeMap<>();
    for (Method method : contract.getMethods()) {
      if (Modifier.isStatic(method.getModifiers()) || method.isSynthetic() || isOfObject(method)) {
        continue;
      }
      Method other = methods.put(method.getName(), method);
      if (other != null
          && !Arrays.equals(other.getParameterTypes(), method.getParameterTypes())
          && !parametersOf(other, variables).equals(parametersOf(method, variables))) {
        throw new PluginException(
            contract.getSimpleName()
                + "."
                + method.getName()
                + " is overloaded, but a function has one prototype; rename one of them");
      }
    }
    return List.copyOf(methods.values());
  }

  private static List<JavaType> parametersOf(Method method, Map<Type, JavaType> variables) {
    return Arrays.stream(method.getGenericParameterTypes())
        .map(type -> JavaType.of(type, variables))
        .toList();
  }

  static boolean isOfObject(Method method) {
    return switch (method.getName()) {
      case "toString", "hashCode" -> method.getParameterCount() == 0;
      case "equals" -> Arrays.equals(method.getParameterTypes(), new Class<?>[] {Object.class});
      default -> false;
    };
  }
}
