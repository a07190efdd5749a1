package dev.mortise.host.plugin;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.CallObserver;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.typed.RemoteInterface;
import java.lang.ref.WeakReference;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Stands for an extension: calls go through its plugin's gate, and after a reload reach the new
 * version.
 */
final class ExtensionProxy implements InvocationHandler {
  private record Target(PluginScope scope, long site, Object provider) {}

  private record Outcome(@Nullable Object result, @Nullable Throwable thrown, long start) {}

  private final Class<?> type;
  private final String plugin;
  private final String providerClass;
  private final int position;
  private final PluginContext asker;

  /** Weak, so that a proxy that is kept and not called pins no old version. Its plugin holds it. */
  private volatile WeakReference<Target> target = new WeakReference<>(null);

  private ExtensionProxy(Class<?> type, Instance instance, Object provider, PluginContext asker) {
    this.type = type;
    this.plugin = instance.name();
    this.providerClass = RemoteInterface.classNameOf(provider);
    this.position = Extensions.providers(instance, type, asker).indexOf(provider);
    this.asker = asker;
  }

  static Object create(Class<?> type, Instance instance, Object provider, PluginContext asker) {
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        new ExtensionProxy(type, instance, provider, asker));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    if (method.getDeclaringClass() == Object.class && !method.getName().equals("toString")) {
      return arguments == null
          ? (Object) System.identityHashCode(proxy)
          : (Object) (proxy == arguments[0]);
    }
    Target current = target.get();
    Outcome outcome = current == null ? null : call(current, method, arguments, false);
    while (outcome == null) {
      Target next = find(current);
      boolean isLastResort = current != null && next.scope() == current.scope();
      current = next;
      outcome = call(next, method, arguments, isLastResort);
      if (outcome == null && isLastResort) {
        throw gone();
      }
    }
    if (outcome.thrown() != null) {
      throw outcome.thrown();
    }
    return outcome.result();
  }

  private @Nullable Outcome call(
      Target current, Method method, Object @Nullable [] arguments, boolean evenIfStopping) {
    CallStacks stacks = current.scope().stacks();
    CallObserver observer = stacks.observer();
    Callable<@Nullable Outcome> invocation =
        () -> {
          long start = observer == null ? 0 : observer.now();
          try {
            if (!Modifier.isPublic(method.getDeclaringClass().getModifiers())) {
              method.setAccessible(true);
            }
            return new Outcome(method.invoke(current.provider(), arguments), null, start);
          } catch (InvocationTargetException e) {
            return new Outcome(null, e.getCause(), start);
          }
        };
    Outcome outcome =
        current
            .scope()
            .<@Nullable Outcome>call(
                current.site(), asker.scope(), evenIfStopping, invocation, () -> null);
    if (observer != null && outcome != null && method.getDeclaringClass() != Object.class) {
      observer.extensionCalled(
          type.getName() + "." + method.getName(),
          current.scope(),
          stacks.current().depth(),
          outcome.start(),
          outcome.thrown());
    }
    return outcome;
  }

  private PluginException gone() {
    return new PluginException("extension " + providerClass + " has gone with plugin " + plugin);
  }

  /** An asker that is stopping, or whose upgrade has not committed, still knows the old version. */
  private @Nullable Instance latest() {
    Instance known = asker.registry().plugin(plugin);
    return known == null ? null : known.latest();
  }

  /**
   * Finds the provider of the same class, or the only one if its class was renamed. Returns the one
   * that has gone if there is no later version.
   */
  private Target find(@Nullable Target gone) {
    while (true) {
      Instance instance = latest();
      if (instance == null) {
        throw gone();
      }
      if (gone != null && instance.scope() == gone.scope()) {
        return gone;
      }
      List<?> providers = Extensions.providers(instance, type, asker);
      if (instance != latest()) {
        continue;
      }
      Object found = providers.size() == 1 && position == 0 ? providers.get(0) : null;
      for (Object provider : providers) {
        found = RemoteInterface.classNameOf(provider).equals(providerClass) ? provider : found;
      }
      if (found == null) {
        throw new PluginException(
            instance.label() + " no longer offers the extension " + providerClass);
      }
      Target next = new Target(instance.scope(), instance.scope().newSite(providerClass), found);
      instance.context().ownExtensions().hold(next);
      target = new WeakReference<>(next);
      return next;
    }
  }
}
