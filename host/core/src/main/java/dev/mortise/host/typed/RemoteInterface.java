package dev.mortise.host.typed;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.config.Secrets;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Implements an interface by calls that go to another JVM. */
public final class RemoteInterface implements InvocationHandler {
  /** Makes the call of one method. */
  public interface Calls {
    Parameter call(String method, Parameter[] arguments);
  }

  private final String owner;
  private final boolean isExtension;
  private final Map<String, Signature> signatures = new HashMap<>();
  private final Calls calls;

  private RemoteInterface(String owner, boolean isExtension, List<Signature> methods, Calls calls) {
    this.owner = owner;
    this.isExtension = isExtension;
    this.calls = calls;
    for (Signature signature : methods) {
      signatures.put(signature.name(), signature);
    }
  }

  /** Returns what a caller of a plugin's functions calls. */
  public static <T> T bound(
      Class<T> contract, String plugin, List<Signature> methods, Calls calls) {
    return new RemoteInterface(plugin, false, methods, calls).implement(contract);
  }

  /**
   * Returns an extension, which throws what its provider throws, and not an interruption for it.
   */
  public static <T> T extension(
      Class<T> contract, String providerClass, List<Signature> methods, Calls calls) {
    return new RemoteInterface(providerClass, true, methods, calls).implement(contract);
  }

  private <T> T implement(Class<T> contract) {
    return contract.cast(
        Proxy.newProxyInstance(contract.getClassLoader(), new Class<?>[] {contract}, this));
  }

  /** Returns the name of an extension's class, whichever JVM has that. */
  public static String classNameOf(Object provider) {
    return Proxy.isProxyClass(provider.getClass())
            && Proxy.getInvocationHandler(provider) instanceof RemoteInterface remote
        ? remote.owner
        : provider.getClass().getName();
  }

  @Override
  public @Nullable Object invoke(Object self, Method method, Object @Nullable [] given)
      throws Throwable {
    Signature signature = signatures.get(method.getName());
    if (signature == null || method.getDeclaringClass() == Object.class) {
      return LocalMethods.invoke(self, method, given, owner + " in another JVM");
    }
    String function = owner + "." + method.getName();
    try {
      MethodCodecs codecs = signature.codecs();
      return codecs.decodeResult(
          calls.call(method.getName(), codecs.encodeArguments(given, function)), function);
    } catch (PluginException e) {
      throw isExtension
          ? DeclaredExceptions.unwrap(e, method)
          : DeclaredExceptions.translate(e, function, method, new Secrets());
    }
  }
}
