package dev.mortise.host.call;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.function.Caller;
import dev.mortise.api.function.FunctionUse;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.prototype.Prototype;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A declared use of a function, and the handle that calls it. */
public final class Use implements FunctionUse {
  private final String name;
  private final String provider;
  private final Prototype prototype;
  private final PluginScope user;
  private final Function<DefinedFunction, Optional<String>> furtherProof;
  private boolean optional;
  private String versions = "";
  private volatile boolean sealed;
  private volatile @Nullable DefinedFunction target;
  private volatile String absence = "is not running yet";

  /**
   * Declares a use.
   *
   * @param furtherProof says why a function cannot serve although its prototype fits
   */
  public Use(
      EntryPoint function,
      Prototype prototype,
      PluginScope user,
      Function<DefinedFunction, Optional<String>> furtherProof) {
    this.name = function.toString();
    this.provider = function.plugin();
    this.prototype = prototype;
    this.user = user;
    this.furtherProof = furtherProof;
  }

  @Override
  public String name() {
    return name;
  }

  public String provider() {
    return provider;
  }

  public Prototype prototype() {
    return prototype;
  }

  public boolean isOptional() {
    return optional;
  }

  /** Returns the range of the provider's versions; empty for any. */
  public String range() {
    return versions;
  }

  /** Returns why a function cannot serve this use; empty if it can. */
  public Optional<String> misfit(DefinedFunction function) {
    Optional<String> detailed = furtherProof.apply(function);
    return detailed.isPresent() ? detailed : function.prototype().misfit(prototype);
  }

  @Override
  public FunctionUse optional() {
    checkUnsealed();
    optional = true;
    return this;
  }

  @Override
  public FunctionUse versions(String range) {
    checkUnsealed();
    versions = requireNonNull(range, "range");
    return this;
  }

  private void checkUnsealed() {
    if (sealed) {
      throw new PluginException("the use of " + name + " can be changed only during configure");
    }
  }

  public void seal() {
    sealed = true;
  }

  /** Leads calls to a function that is proved to fit. */
  public void bind(DefinedFunction function) {
    target = function;
  }

  public void unbind(String why) {
    absence = why;
    target = null;
  }

  public @Nullable DefinedFunction target() {
    return target;
  }

  @Override
  public boolean isPresent() {
    return target != null;
  }

  @Override
  public Parameter call(Caller caller, Parameter... arguments) {
    return callWith(Arguments.copyOf(arguments));
  }

  @Override
  public Parameter call(Caller caller, Parameter argument) {
    return callWith(Arguments.of(argument));
  }

  @Override
  public Parameter call(Caller caller, Parameter first, Parameter second) {
    return callWith(Arguments.of(first, second));
  }

  private Parameter callWith(List<Parameter> arguments) {
    DefinedFunction function = target;
    while (function != null) {
      Parameter result = function.tryCall(prototype, arguments, user);
      if (result != null) {
        return result;
      }
      DefinedFunction successor = target;
      if (successor == function) {
        return function.callReplaced(prototype, arguments, user);
      }
      function = successor;
    }
    throw new PluginException(
        name
            + " is absent: "
            + (user.isApplication() ? "the application" : user.name())
            + " "
            + absence);
  }
}
