package dev.mortise.host.typed;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.ForeignException;
import dev.mortise.host.config.MaskedException;
import dev.mortise.host.config.Secrets;
import java.lang.reflect.Method;
import java.util.List;

/** Gives a caller the checked exception that its method declares for what the provider threw. */
final class DeclaredExceptions {
  private DeclaredExceptions() {}

  static boolean isChecked(Class<?> type) {
    return !RuntimeException.class.isAssignableFrom(type) && !Error.class.isAssignableFrom(type);
  }

  /** Returns what to throw from a method whose call of a function has failed. */
  static Throwable translate(
      PluginException failure, String function, Method method, Secrets secrets) {
    Throwable shown = failure.getCause();
    if (shown == null) {
      return failure;
    }
    Throwable thrown = MaskedException.unmasked(shown);
    List<String> calls = failure.callChain();
    // An interruption that the function raised or passed on stays one, whatever its cause.
    List<String> lineage = ForeignException.lineageOf(thrown);
    if (method.getExceptionTypes().length == 0
        || !(thrown instanceof ForeignException ? isChecked(lineage) : isChecked(thrown.getClass()))
        || calls.isEmpty()
        || !calls.get(calls.size() - 1).equals(function)
        || !failure.reason().equals(secrets.hide(Failures.withRemedy(Failures.describe(thrown))))) {
      return failure;
    }
    return declaredFor(shown, lineage, method, failure);
  }

  /** Returns what to throw from an extension's method, whose provider in another JVM has failed. */
  static Throwable unwrap(PluginException failure, Method method) {
    Throwable thrown = failure.getCause();
    if (thrown == null
        || !failure.callChain().isEmpty()
        || !failure.reason().equals(Failures.withRemedy(Failures.describe(thrown)))) {
      return failure;
    }
    return thrown instanceof ForeignException || isChecked(thrown.getClass())
        ? declaredFor(thrown, ForeignException.lineageOf(thrown), method, failure)
        : thrown;
  }

  private static boolean isChecked(List<String> lineage) {
    return !lineage.contains("RuntimeException") && !lineage.contains("Error");
  }

  private static Throwable declaredFor(
      Throwable shown, List<String> lineage, Method method, PluginException failure) {
    for (String simpleName : lineage) {
      for (Class<?> declared : method.getExceptionTypes()) {
        if (declared.getSimpleName().equals(simpleName)) {
          return declared.isInstance(shown)
                  && !(shown instanceof MaskedException || shown instanceof ForeignException)
              ? shown
              : copy(shown, declared, failure);
        }
      }
    }
    return failure;
  }

  private static Throwable copy(Throwable thrown, Class<?> declared, PluginException failure) {
    try {
      Throwable copy =
          (Throwable)
              Members.opened(declared.getDeclaredConstructor(String.class))
                  .newInstance(thrown.getMessage());
      copy.addSuppressed(failure);
      return copy;
    } catch (ReflectiveOperationException | PluginException e) {
      return Codec.at(
          "to be thrown, "
              + declared.getSimpleName()
              + " needs a constructor that takes the message",
          failure);
    }
  }
}
