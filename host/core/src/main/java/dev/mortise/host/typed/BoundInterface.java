package dev.mortise.host.typed;

import dev.mortise.api.function.InterfaceUse;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.StackReserve;
import dev.mortise.host.call.Use;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A caller's own interface, whose abstract methods are uses of another plugin's functions. */
public final class BoundInterface<T> implements InterfaceUse<T> {
  private final String plugin;
  private final Class<T> contract;
  private final Map<String, BoundMethod> bindings = new HashMap<>();
  private final List<Use> uses = new ArrayList<>();

  /** Those of a {@link CallerClass}; empty for a JDK proxy. */
  private List<Method> methods = List.of();

  /** For each of the methods. A handle is safe to publish with no lock. */
  private @Nullable MethodHandle[] shortcuts = new MethodHandle[0];

  private final T proxy;

  public BoundInterface(String plugin, Class<T> contract, PluginScope user) {
    this.plugin = plugin;
    this.contract = contract;
    boolean hasPrimitiveShape = false;
    for (Signature signature : Signature.of(contract, false)) {
      BoundMethod binding = new BoundMethod(plugin, signature, user);
      bindings.put(signature.name(), binding);
      uses.add(binding.use);
      hasPrimitiveShape |= signature.primitiveShape != null;
    }
    Object generated = hasPrimitiveShape ? generate() : null;
    proxy =
        contract.cast(
            generated != null
                ? generated
                : Proxy.newProxyInstance(
                    contract.getClassLoader(), new Class<?>[] {contract}, this::invoke));
  }

  private @Nullable Object generate() {
    // A call that becomes hot may have too little stack to initialize that class.
    StackReserve.check();
    try {
      Method[] numbered = CallerClass.methodsOf(contract);
      shortcuts = new MethodHandle[numbered.length];
      Object generated = CallerClass.newInstance(contract, shortcuts, this::invoke, numbered);
      methods = generated != null ? List.of(numbered) : methods;
      return generated;
    } catch (NoClassDefFoundError e) {
      // A class path that was written for release 0.1 has no ASM.
      return null;
    }
  }

  public List<Use> uses() {
    return uses;
  }

  @Override
  public InterfaceUse<T> optional() {
    uses.forEach(Use::optional);
    return this;
  }

  @Override
  public InterfaceUse<T> versions(String range) {
    uses.forEach(use -> use.versions(range));
    return this;
  }

  @Override
  public boolean isPresent() {
    return uses.stream().allMatch(Use::isPresent);
  }

  @Override
  public T get() {
    return proxy;
  }

  private @Nullable Object invoke(Object self, Method method, Object @Nullable [] given)
      throws Throwable {
    BoundMethod binding = bindings.get(method.getName());
    if (binding == null || method.getDeclaringClass() == Object.class) {
      return LocalMethods.invoke(
          self, method, given, contract.getSimpleName() + " bound to plugin " + plugin);
    }
    if (binding.hasBecomeHot() && methods.contains(method)) {
      shortcuts[methods.indexOf(method)] = binding.shortcut(method);
    }
    return binding.invoke(method, given);
  }
}
