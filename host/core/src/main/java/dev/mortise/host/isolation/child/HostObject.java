package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.isolation.wire.ObjectKind;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.Stub;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Stands for one of the host's objects, such as a queue or a process, by sending each call there.
 */
final class HostObject implements InvocationHandler {
  private final Stub stub;
  private final AtomicReference<@Nullable Runnable> beforeClose = new AtomicReference<>();
  private volatile @Nullable Integer hash;

  private HostObject(Stub stub) {
    this.stub = stub;
  }

  static Object proxyFor(Stub stub) {
    Class<?> type = stub.kind().type();
    return Proxy.newProxyInstance(
        type.getClassLoader(), new Class<?>[] {type}, new HostObject(stub));
  }

  /** Has an action run once, when a guard is closed. */
  static void beforeClose(Guard guard, Runnable action) {
    ((HostObject) Proxy.getInvocationHandler(guard)).beforeClose.set(action);
  }

  Stub stub() {
    return stub;
  }

  @Override
  public @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] given)
      throws Throwable {
    @Nullable Object[] arguments = given == null ? new Object[0] : given;
    boolean isStructure = stub.kind() == ObjectKind.STRUCTURE;
    boolean isType = stub.kind() == ObjectKind.VALUE_TYPE;
    String name = method.getName();
    if (method.getDeclaringClass() == Object.class) {
      return switch (name) {
        case "equals" -> self == arguments[0];
        case "hashCode" ->
            stub.kind() == ObjectKind.ADDRESS ? hashOfHost() : System.identityHashCode(self);
        default -> stub.toString();
      };
    }
    if (isStructure ? name.equals("typeName") : isType && name.equals("name")) {
      return stub.label();
    }
    if (isStructure && name.equals("as")) {
      return contentAs((Class<?>) requireNonNull(arguments[0]));
    }
    if (name.equals("checkLive")) {
      // The host checks whenever a value is sent to it. Asking now could cut into a frame.
      return null;
    }
    if (name.equals("policy")) {
      throw new PluginException(
          "an isolated plugin cannot reach a scheduler's policy, which is an object in the host's"
              + " JVM");
    }
    if (stub.kind() == ObjectKind.QUEUE && (name.equals("pull") || name.equals("check"))) {
      Object timeout = name.equals("check") ? requireNonNull(arguments[2], "timeout") : null;
      return stub.remote()
          .ask(
              Request.PULL,
              stub,
              requireNonNull(arguments[1], "destination"),
              timeout,
              requireNonNull(arguments[arguments.length - 1], "wait"));
    }
    if (method.isDefault() && !(isStructure && name.equals("isNull"))) {
      return InvocationHandler.invokeDefault(self, method, arguments);
    }
    Runnable closing = name.equals("close") ? beforeClose.getAndSet(null) : null;
    if (closing != null) {
      closing.run();
    }
    Class<?>[] types = method.getParameterTypes();
    for (int i = 0; i < types.length; i++) {
      arguments[i] = types[i] == Object.class ? Opaque.unlessPlain(arguments[i]) : arguments[i];
    }
    return stub.remote().ask(Request.INVOKE, stub, name, Arrays.asList(arguments));
  }

  /** It is the same in every run, and so is the order of a plugin's tables of addresses. */
  private int hashOfHost() {
    Integer known = hash;
    if (known == null) {
      known = stub.hashCode();
      hash = known;
    }
    return known;
  }

  private Object contentAs(Class<?> type) {
    Object content = requireNonNull(stub.remote().ask(Request.CONTENT, stub));
    if (content instanceof Stub) {
      throw new PluginException(
          "the inside of this "
              + stub.label()
              + " is in another JVM; pass the structure to its plugin's functions");
    }
    if (!type.isInstance(content)) {
      throw new PluginException(
          stub.label()
              + " holds a "
              + content.getClass().getName()
              + ", not the caller's "
              + type.getName());
    }
    return content;
  }
}
