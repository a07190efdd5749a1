package dev.mortise.host.typed;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** Runs those methods of a proxy that call no function: default ones, and those of every object. */
final class LocalMethods {
  private LocalMethods() {}

  static @Nullable Object invoke(
      Object self, Method method, Object @Nullable [] arguments, String description)
      throws Throwable {
    Object[] given = arguments == null ? new Object[0] : arguments;
    Class<?> declaring = method.getDeclaringClass();
    if (declaring == Object.class) {
      return switch (method.getName()) {
        case "equals" -> self == given[0];
        case "hashCode" -> System.identityHashCode(self);
        default -> description;
      };
    }
    if (Modifier.isPublic(declaring.getModifiers())) {
      return InvocationHandler.invokeDefault(self, method, given);
    }
    LocalMethods.class.getModule().addReads(declaring.getModule());
    return MethodHandles.privateLookupIn(declaring, MethodHandles.lookup())
        .unreflectSpecial(method, declaring)
        .bindTo(self)
        .invokeWithArguments(given);
  }
}
