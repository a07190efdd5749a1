package dev.mortise.host.isolation.wire;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.Context;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.typed.RemoteInterface;
import dev.mortise.host.typed.Signature;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Both ends of the calls of extensions that are in the other JVM. Thread-safe. */
public final class ExtensionCalls {
  /** Sends a request to the side that has the providers. */
  public interface Requests {
    @Nullable Object make(Request request, @Nullable Object... arguments);
  }

  private final Map<Class<?>, List<Signature>> methods = new ConcurrentHashMap<>();

  /** Raises FAILURE, naming the method, unless all of an interface's methods cross by value. */
  private List<Signature> methodsOf(Class<?> type) {
    return methods.computeIfAbsent(type, contract -> Signature.of(contract, true));
  }

  /** Returns stand-ins for the other side's providers of a type. */
  public <T> List<T> find(Class<T> type, Requests requests) {
    List<Signature> signatures = methodsOf(type);
    List<T> found = new ArrayList<>();
    for (Object offer :
        Fields.cast(List.class, requests.make(Request.EXTENSIONS, type.getName()))) {
      Fields fields = new Fields(offer);
      String className = fields.text();
      Object key = fields.object();
      found.add(
          RemoteInterface.extension(
              type,
              className,
              signatures,
              (method, arguments) ->
                  Fields.cast(
                      Parameter.class,
                      requests.make(
                          Request.CALL_EXTENSION, type.getName(), key, method, arguments))));
    }
    return found;
  }

  /**
   * Answers {@link Request#EXTENSIONS}. A child's provider goes by its class's name, which outlasts
   * a crash. The host's are proxies that follow upgrades, and go by reference.
   */
  public List<?> offer(Class<?> type, Function<Class<?>, List<?>> providers) {
    List<Object> offers = new ArrayList<>();
    for (Object provider : providers.apply(type)) {
      String name = provider.getClass().getName();
      offers.add(
          List.of(name, Proxy.isProxyClass(provider.getClass()) ? Opaque.of(provider) : name));
    }
    return offers;
  }

  /** Answers {@link Request#CALL_EXTENSION}, whose first argument has been read. */
  public Parameter call(
      Context context, Class<?> type, Function<Class<?>, List<?>> providers, Fields arguments)
      throws Exception {
    Object key = arguments.object();
    Object provider =
        key instanceof String name
            ? providers.apply(type).stream()
                .filter(offered -> offered.getClass().getName().equals(name))
                .findFirst()
                .orElseThrow(
                    () -> new PluginException("the extension " + name + " could not be made"))
            : Fields.cast(type, key);
    String method = arguments.text();
    Signature signature =
        methodsOf(type).stream()
            .filter(known -> known.name().equals(method))
            .findFirst()
            .orElseThrow();
    return requireNonNullElse(
        signature.bodyFor(provider).call(context, Arrays.asList(arguments.parameters())),
        Value.NOTHING);
  }
}
