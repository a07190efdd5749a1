package dev.mortise.host.call;

import dev.mortise.api.FunctionBody;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.prototype.Prototype;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A function of one version of a plugin. */
public final class DefinedFunction {
  private final String name;
  private final Prototype prototype;
  private final String help;
  private final FunctionBody body;
  private final PluginScope scope;
  private final long site;

  public DefinedFunction(
      String name, Prototype prototype, String help, FunctionBody body, PluginScope scope) {
    this.name = name;
    this.prototype = prototype;
    this.help = help;
    this.body = body;
    this.scope = scope;
    this.site = scope.newSite(name);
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
   * @param arguments from {@link #copyOf}
   */
  public @Nullable Parameter tryCall(Prototype contract, List<Parameter> arguments) {
    CallStacks stacks = scope.stacks();
    CallStack stack = stacks.current();
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    int depth = scope.enter(stack, site, outer);
    if (depth == PluginScope.GONE) {
      return null;
    }
    CallObserver observer = stacks.observer;
    long start = 0;
    boolean failed = true;

    try {
      if (observer != null) {
        start = observer.now();
      }
      if (!contract.accepts(arguments)) {
        throw refused(contract, contract.explain(arguments));
      }
      Parameter result = body.call(scope.context(), arguments);
      if (result == null) {
        result = Value.NOTHING;
      }
      if (!prototype.acceptsResult(result)) {
        throw refused(prototype, prototype.explainResult(result));
      }
      failed = false;
      return result;
    } catch (Throwable thrown) {
      throw scope.leaving(stack, thrown);
    } finally {
      scope.leave(stack, depth, outer);
      if (observer != null) {
        observer.called(name, start, failed);
      }
    }
  }

  /**
   * The body may keep its list, and the caller may reuse its array. A short list has no array, so
   * where this is inlined the caller's need not be made. A Java null is kept, for the check to
   * name.
   */
  public static List<Parameter> copyOf(Parameter[] arguments) {
    if (arguments.length == 1 && arguments[0] != null) {
      return List.of(arguments[0]);
    }
    if (arguments.length == 2 && arguments[0] != null && arguments[1] != null) {
      return List.of(arguments[0], arguments[1]);
    }
    return arguments.length == 0
        ? List.of()
        : Collections.unmodifiableList(Arrays.asList(arguments.clone()));
  }

  /**
   * Runs something in place of the body, for a caller whose arguments are known to fit and need no
   * converting. Returns null, having run nothing, if the caller must use {@link #tryCall}.
   */
  public @Nullable Object tryInstead(
      Function<@Nullable Object[], Object> shortcut, @Nullable Object[] arguments) {
    CallStack stack = scope.stacks().current();
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    int depth =
        scope.stacks().observer == null ? scope.enter(stack, site, outer) : PluginScope.GONE;
    if (depth == PluginScope.GONE) {
      return null;
    }
    try {
      return shortcut.apply(arguments);
    } catch (Throwable thrown) {
      throw scope.leaving(stack, thrown);
    } finally {
      scope.leave(stack, depth, outer);
    }
  }

  private PluginException refused(Prototype contract, String why) {
    return new PluginException(name + " (" + contract + "): " + why);
  }
}
