package dev.mortise.host.typed;

import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.prototype.Prototype;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A caller's own interface, whose abstract methods are uses of another plugin's functions. */
public final class BoundInterface<T> implements InterfaceUse<T> {
  private record Binding(Signature signature, Use use) {}

  private final String plugin;
  private final Class<T> contract;
  private final PluginScope user;
  private final Map<String, Binding> bindings = new HashMap<>();
  private final List<Use> uses = new ArrayList<>();
  private final T proxy;

  public BoundInterface(String plugin, Class<T> contract, PluginScope user) {
    this.plugin = plugin;
    this.contract = contract;
    this.user = user;
    for (Signature signature : Signature.of(contract, false)) {
      Use use =
          new Use(
              new EntryPoint(plugin, signature.name()),
              Prototype.parse(signature.prototype()),
              user,
              signature::misfit);
      bindings.put(signature.name(), new Binding(signature, use));
      uses.add(use);
    }
    proxy =
        contract.cast(
            Proxy.newProxyInstance(
                contract.getClassLoader(), new Class<?>[] {contract}, this::invoke));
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
    Binding binding = bindings.get(method.getName());
    if (binding == null || method.getDeclaringClass() == Object.class) {
      return LocalMethods.invoke(
          self, method, given, contract.getSimpleName() + " bound to plugin " + plugin);
    }
    try {
      return invokeBound(binding, given);
    } catch (PluginException e) {
      // The failure may be of reading the result, and quote it.
      Secrets secrets = user.stacks().secrets();
      throw DeclaredExceptions.translate(
          secrets.hideInFailure(e), binding.use().name(), method, secrets);
    }
  }

  private @Nullable Object invokeBound(Binding binding, Object @Nullable [] given) {
    MethodType shape = binding.signature().primitiveShape;
    DefinedFunction target = binding.use().target();
    if (shape != null
        && given != null
        && target != null
        && target.body() instanceof PublishedMethod published
        && shape.equals(published.signature.primitiveShape)) {
      Object result = target.tryInstead(published, given);
      if (result != null) {
        return result;
      }
    }
    return invokeByValue(binding, given);
  }

  private @Nullable Object invokeByValue(Binding binding, Object @Nullable [] given) {
    MethodCodecs codecs = binding.signature().codecs();
    Use use = binding.use();
    Parameter result = use.call(user.context(), codecs.encodeArguments(given, use.name()));
    return codecs.decodeResult(result, use.name());
  }
}
