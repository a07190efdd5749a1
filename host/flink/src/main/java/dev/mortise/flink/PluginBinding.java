package dev.mortise.flink;

import dev.mortise.api.value.PluginException;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.jspecify.annotations.Nullable;

/**
 * A serializable link from a job's own interface to a plugin. A rich function keeps it in a field,
 * and opens and closes it with itself:
 *
 * <pre>{@code
 * public final class TaxRates extends RichMapFunction<String, BigDecimal> {
 *   public interface Tax {
 *     BigDecimal rate(String country);
 *   }
 *
 *   private final PluginBinding<Tax> tax = PluginFolder.at("plugins").bind("tax", Tax.class);
 *
 *   @Override
 *   public void open(OpenContext context) throws InterruptedException {
 *     tax.open(getRuntimeContext());
 *   }
 *
 *   @Override
 *   public BigDecimal map(String country) {
 *     return tax.get().rate(country);
 *   }
 *
 *   @Override
 *   public void close() {
 *     tax.close();
 *   }
 * }
 * }</pre>
 *
 * @param <T> the interface
 * @since 0.2.0
 */
public final class PluginBinding<T> implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1;

  private final HostSettings settings;
  private final String plugin;
  private final Class<T> contract;
  private transient volatile @Nullable Opened<T> opened;

  private record Opened<T>(HostLease<T> lease, T proxy) {}

  /** A method that can be called although its interface is not public. */
  private record Target(Method method, @Nullable CallMetrics metrics) {}

  PluginBinding(HostSettings settings, String plugin, Class<T> contract) {
    this.settings = settings;
    this.plugin = plugin;
    this.contract = contract;
  }

  /**
   * Connects to this TaskManager's host, and starts the host if this task is the first. Until
   * {@link #close}, the host refuses an upgrade that would not fit the interface. Does nothing if
   * the binding is open.
   *
   * @throws PluginException FAILURE if the folder cannot be read, or no version of the plugin fits
   * @throws InterruptedException if the task is cancelled meanwhile
   */
  public void open(RuntimeContext context) throws InterruptedException {
    if (opened != null) {
      return;
    }
    HostLease<T> lease = HostLease.open(settings, uses -> uses.bind(plugin, contract));
    try {
      opened = new Opened<>(lease, counting(lease, context));
      // A function that forgets to close must not keep the job's classes and the host for ever.
      context.registerUserCodeClassLoaderReleaseHookIfAbsent(
          "mortise-" + UUID.randomUUID(), lease::close);
    } catch (RuntimeException e) {
      opened = null;
      lease.close();
      throw e;
    }
  }

  /**
   * Returns the object to call, which reaches the new version after an upgrade. Any thread may call
   * it, but the metrics count exactly only the calls from the task's own thread.
   *
   * @throws IllegalStateException if the binding is not open
   */
  public T get() {
    Opened<T> now = opened;
    if (now == null) {
      throw new IllegalStateException(
          "the binding of plugin "
              + plugin
              + " is not open; call open(getRuntimeContext()) in the function's open method");
    }
    return now.proxy();
  }

  /**
   * Disconnects from the host, which closes if this task was the last. Does nothing if the binding
   * is not open.
   */
  @Override
  public void close() {
    Opened<T> now = opened;
    opened = null;
    if (now != null) {
      now.lease().close();
    }
  }

  private T counting(HostLease<T> lease, RuntimeContext context) {
    Map<Method, Target> targets = new HashMap<>();
    for (Method method : contract.getMethods()) {
      method.trySetAccessible();
      CallMetrics metrics =
          Modifier.isAbstract(method.getModifiers())
              ? CallMetrics.register(
                  context.getMetricGroup(), plugin + "." + method.getName(), lease.shared())
              : null;
      targets.put(method, new Target(method, metrics));
    }
    T bound = lease.use();
    InvocationHandler handler =
        (self, method, arguments) -> {
          if (method.getDeclaringClass() == Object.class && method.getName().equals("equals")) {
            return self == arguments[0];
          }
          if (method.isDefault() && Modifier.isPublic(method.getDeclaringClass().getModifiers())) {
            return InvocationHandler.invokeDefault(self, method, arguments);
          }
          Target target = targets.get(method);
          return invoke(target == null ? new Target(method, null) : target, bound, arguments);
        };
    return contract.cast(
        Proxy.newProxyInstance(contract.getClassLoader(), new Class<?>[] {contract}, handler));
  }

  private static @Nullable Object invoke(Target target, Object bound, Object @Nullable [] arguments)
      throws Throwable {
    CallMetrics metrics = target.metrics();
    if (metrics != null) {
      metrics.calls().inc();
    }
    try {
      return target.method().invoke(bound, arguments);
    } catch (InvocationTargetException e) {
      if (metrics != null) {
        metrics.failures().inc();
      }
      throw e.getTargetException();
    }
  }
}
