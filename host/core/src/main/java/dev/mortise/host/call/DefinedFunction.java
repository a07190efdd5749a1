package dev.mortise.host.call;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.prototype.Prototype;
import java.lang.invoke.MethodHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function of one version of a plugin. */
public final class DefinedFunction {
  private final String name;
  private final Prototype prototype;
  private final String help;
  private final FunctionBody body;
  private final PluginScope scope;
  private final long site;

  /** The scope's own. Each load that waits for another adds to the time of a call. */
  private final ClassLoader loader;

  private final boolean mayCarryObjects;

  @GuardedBy("this")
  private @Nullable DefinedFunction nonNull;

  public DefinedFunction(
      String name, Prototype prototype, String help, FunctionBody body, PluginScope scope) {
    this.name = name;
    this.prototype = prototype;
    this.help = help;
    this.body = body;
    this.scope = scope;
    this.loader = scope.loader();
    this.site = scope.newSite(name);
    this.mayCarryObjects = prototype.mayCarryPluginObjects();
  }

  /** Returns the function that serves a contract: this one, or see {@link FormerlyNonNull}. */
  public synchronized DefinedFunction serving(Prototype contract) {
    String former =
        !prototype.needsResult() && contract.needsResult() && body instanceof FormerlyNonNull method
            ? method.formerPrototype()
            : null;
    if (former == null) {
      return this;
    }
    if (nonNull == null) {
      nonNull = new DefinedFunction(name, Prototype.parse(former), help, body, scope);
    }
    return nonNull;
  }

  public String name() {
    return name;
  }

  public Prototype prototype() {
    return prototype;
  }

  public String help() {
    return help;
  }

  public FunctionBody body() {
    return body;
  }

  public PluginScope scope() {
    return scope;
  }

  /**
   * Makes a checked call. Returns null, having run nothing, if this version has gone.
   *
   * @param contract this function's prototype, or one that is proved to fit it
   * @param arguments from {@link Arguments}
   */
  public @Nullable Parameter tryCall(
      Prototype contract, List<Parameter> arguments, PluginScope caller) {
    return call(contract, arguments, caller, false);
  }

  /**
   * Makes a call for which {@link #tryCall} has returned null, and whose caller knows no other
   * version: it is stopping itself, or the upgrade has not committed. The next version takes the
   * call if it can, since it has this one's state. A version's own {@code stop} and processes go on
   * reaching that version.
   */
  public Parameter callReplaced(Prototype contract, List<Parameter> arguments, PluginScope caller) {
    DefinedFunction successor = scope.successorOf(name);
    DefinedFunction next = successor == null ? null : successor.serving(contract);
    if (next != null
        && scope.stacks().current().owner() != scope.site()
        && (scope.stacks().objectsIn(arguments) & scope.objectBit()) == 0
        && next.prototype.misfit(contract).isEmpty()) {
      Parameter result = next.tryCall(contract, arguments, caller);
      return result != null ? result : next.callReplaced(contract, arguments, caller);
    }
    Parameter result = call(contract, arguments, caller, true);
    if (result == null) {
      throw scope.gone();
    }
    return result;
  }

  private @Nullable Parameter call(
      Prototype contract, List<Parameter> arguments, PluginScope caller, boolean evenIfStopping) {
    // The caller's are the same, and can be read while the function is still being looked up.
    CallStacks stacks = caller.stacks();
    CallStack stack = stacks.current();
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    long objects = mayCarryObjects ? stacks.objectsIn(arguments) : 0;
    int depth = stack.push(site, loader);
    if (!scope.isOpen(depth)
        && !scope.admit(
            new Gate.Entry(stack, depth, site, scope, caller, objects), outer, evenIfStopping)) {
      return null;
    }
    CallObserver observer = stacks.observer();
    long start = 0;
    Throwable failure = null;

    try {
      if (observer != null) {
        start = observer.now();
      }
      if (!contract.accepts(arguments)) {
        throw refused(contract, contract.explain(arguments));
      }
      if (objects != 0) {
        stack.receive(depth + 1, objects, scope);
      }
      Parameter result = body.call(scope.context(), arguments);
      if (result == null) {
        result = Value.NOTHING;
      }
      if (!prototype.acceptsResult(result)) {
        throw refused(prototype, prototype.explainResult(result));
      }
      if (mayCarryObjects) {
        stack.receive(depth, stacks.objectsIn(List.of(result)), caller);
      }
      return result;
    } catch (Throwable thrown) {
      // Set first, since a termination leaves the next line by being thrown.
      failure = thrown;
      PluginException raised = scope.failure(stack, thrown);
      failure = raised;
      throw raised;
    } finally {
      scope.exit(stack, depth, outer);
      if (observer != null) {
        observer.functionCalled(name, scope, depth, start, failure);
      }
    }
  }

  /**
   * Runs the body in another form, for a caller whose arguments are known to fit. The host must
   * have no observer.
   *
   * @param stack the current thread's
   * @param unboxed has the type of {@link UnboxedCall#call}
   * @param otherwise makes the call if it needs more than a frame, as it does during an upgrade
   */
  public long callUnboxed(
      CallStack stack,
      MethodHandle unboxed,
      long first,
      long second,
      long third,
      long fourth,
      UnboxedCall otherwise)
      throws Throwable {
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    int depth = stack.push(site, loader);
    try {
      if (scope.isOpen(depth)) {
        return (long) unboxed.invokeExact(first, second, third, fourth);
      }
    } catch (Throwable thrown) {
      throw scope.failure(stack, thrown);
    } finally {
      scope.exit(stack, depth, outer);
    }
    return otherwise.call(first, second, third, fourth);
  }

  private PluginException refused(Prototype contract, String why) {
    return new PluginException(name + " (" + contract + "): " + why);
  }
}
