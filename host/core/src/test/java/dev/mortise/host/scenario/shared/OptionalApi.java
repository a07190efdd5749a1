package dev.mortise.host.scenario.shared;

import com.google.common.base.Throwables;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.process.Guard;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.stream.Stream;

/** The methods that an older host lacks, so that the same classes run against it too. */
public final class OptionalApi {
  private static final Optional<Method> EXCLUSIVE = find(Definitions.class, "exclusive");
  private static final Optional<Method> HOLD_UPGRADES = find(Context.class, "holdUpgrades");

  private OptionalApi() {}

  public static boolean supports(Feature feature) {
    return switch (feature) {
      case EXCLUSIVE -> EXCLUSIVE.isPresent();
      case GUARD, GUARDED_THREAD -> HOLD_UPGRADES.isPresent();
      default -> true;
    };
  }

  public static void exclusive(Definitions plugin) {
    invoke(EXCLUSIVE.orElseThrow(), plugin);
  }

  public static Guard holdUpgrades(Context context) {
    return (Guard) invoke(HOLD_UPGRADES.orElseThrow(), context);
  }

  private static Optional<Method> find(Class<?> type, String name) {
    return Stream.of(type.getMethods())
        .filter(method -> method.getName().equals(name) && method.getParameterCount() == 0)
        .findAny();
  }

  private static Object invoke(Method method, Object target) {
    try {
      return method.invoke(target);
    } catch (InvocationTargetException e) {
      Throwables.throwIfUnchecked(e.getCause());
      throw new IllegalStateException(e);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
