package dev.mortise.host;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.definition.Declared;
import dev.mortise.host.definition.DescribedShape;
import dev.mortise.host.lifecycle.PluginSet;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.typed.BoundInterface;
import java.util.ArrayList;
import java.util.List;

/**
 * Uses that belong to one piece of the application's work, such as a query, and end with it. It is
 * thread-safe. While the group is open:
 *
 * <ul>
 *   <li>An upgrade that would break one of its uses is refused.
 *   <li>A plugin that it uses goes on serving if its file, or that of a plugin that it requires, is
 *       deleted. Only {@link Host#unload} and {@link Host#disable} stop it.
 *   <li>If a new use does not fit the version that runs, the highest version in the folders that
 *       fits the uses of all groups takes over, as in an upgrade.
 * </ul>
 *
 * <p>Each declaration raises {@link PluginException} if no version can serve it, if the group is
 * closed, and where {@link Host#rescan} cannot be called.
 *
 * @since 0.2.0
 */
public final class UseGroup implements AutoCloseable {
  private final PluginSet plugins;
  private final PluginScope application;

  // Guarded by this, which is never held during a change of the plugins.
  private final List<Use> uses = new ArrayList<>();
  private boolean closed;

  UseGroup(PluginSet plugins) {
    this.plugins = plugins;
    this.application = plugins.application().context().scope();
  }

  /** Declares a use of a function with a prototype. */
  public FunctionHandle use(String function, String prototype) {
    Use use = Declared.newUse(function, Prototype.parse(prototype), application);
    hold(List.of(use));
    return use;
  }

  /**
   * Declares a use of a function with a shape that it had. The Java types are proved as if the
   * application had bound a method with those types. Arguments and results are values.
   */
  public FunctionHandle use(String function, FunctionShape shape) {
    Use use = ((DescribedShape) shape).newUse(function, application);
    hold(List.of(use));
    return use;
  }

  /** Declares a use for each abstract method of an interface, which the host forgets at close. */
  public <T> T bind(String plugin, Class<T> contract) {
    BoundInterface<T> bound = new BoundInterface<>(plugin, contract, application);
    hold(bound.uses());
    return bound.get();
  }

  private void hold(List<Use> added) {
    checkOpen();
    plugins.changes().hold(added);
    try {
      synchronized (this) {
        checkOpen();
        uses.addAll(added);
      }
    } catch (PluginException e) {
      plugins.application().release(added);
      throw e;
    }
  }

  private synchronized void checkOpen() {
    if (closed) {
      throw new PluginException("the group of uses is closed");
    }
  }

  /**
   * Ends the uses, so that further calls raise FAILURE. The next rescan applies the changes that
   * they kept out. Later calls do nothing.
   */
  @Override
  public void close() {
    List<Use> ended;
    synchronized (this) {
      closed = true;
      ended = List.copyOf(uses);
      uses.clear();
    }
    plugins.application().release(ended);
  }
}
