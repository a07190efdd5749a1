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
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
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
      return invokeLocally(self, method, given == null ? new Object[0] : given);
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
    Parameter[] arguments = new Parameter[codecs.arguments.size()];
    int written = 0;
    try {
      for (int i = 0; given != null && i < given.length; i++) {
        Codec codec = codecs.parameters[i];
        if (codec != null) {
          arguments[written++] = codec.encode(given[i]);
        }
      }
    } catch (PluginException e) {
      throw Codec.at("argument " + written + " of " + binding.use().name(), e);
    }
    Parameter result = binding.use().call(user.context(), arguments);
    try {
      return codecs.result == null ? null : codecs.result.decode(result);
    } catch (PluginException e) {
      throw Codec.at("the result of " + binding.use().name(), e);
    }
  }

  private @Nullable Object invokeLocally(Object self, Method method, Object[] given)
      throws Throwable {
    Class<?> declaring = method.getDeclaringClass();
    if (declaring == Object.class) {
      return switch (method.getName()) {
        case "equals" -> self == given[0];
        case "hashCode" -> System.identityHashCode(self);
        default -> contract.getSimpleName() + " bound to plugin " + plugin;
      };
    }
    if (Modifier.isPublic(declaring.getModifiers())) {
      return InvocationHandler.invokeDefault(self, method, given);
    }
    BoundInterface.class.getModule().addReads(declaring.getModule());
    return MethodHandles.privateLookupIn(declaring, MethodHandles.lookup())
        .unreflectSpecial(method, declaring)
        .bindTo(self)
        .invokeWithArguments(given);
  }
}
