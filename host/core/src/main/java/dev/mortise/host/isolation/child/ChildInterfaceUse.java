package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.function.Caller;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.host.typed.RemoteInterface;
import dev.mortise.host.typed.Signature;
import java.util.List;
import java.util.Map;

/** A declared use of a plugin through an interface. */
final class ChildInterfaceUse<T> implements InterfaceUse<T> {
  private final Map<String, ChildUse> uses;
  private final T proxy;

  /** Takes the use of each method, by its name. */
  ChildInterfaceUse(
      Class<T> contract,
      String plugin,
      List<Signature> methods,
      Map<String, ChildUse> uses,
      Caller caller) {
    this.uses = uses;
    proxy =
        RemoteInterface.bound(
            contract,
            plugin,
            methods,
            (method, arguments) -> requireNonNull(uses.get(method)).call(caller, arguments));
  }

  @Override
  public InterfaceUse<T> optional() {
    uses.values().forEach(ChildUse::optional);
    return this;
  }

  @Override
  public InterfaceUse<T> versions(String range) {
    uses.values().forEach(use -> use.versions(range));
    return this;
  }

  @Override
  public boolean isPresent() {
    return uses.values().stream().allMatch(ChildUse::isPresent);
  }

  @Override
  public T get() {
    return proxy;
  }
}
