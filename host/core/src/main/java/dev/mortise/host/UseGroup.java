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
 * The dependencies of one piece of the application's work, such as a query, which end when the
 * group is closed. It comes from {@link Host#newUseGroup}, and is thread-safe. While the group is
 * open:
 *
 * <ul>
 *   <li>The host refuses an upgrade that would break one of its uses.
 *   <li>A plugin that it uses goes on serving if its file is deleted, or that of a plugin that it
 *       requires. Only {@link Host#unload} and {@link Host#disable} stop it.
 *   <li>If a new use does not fit the running version, the host switches to the highest version in
 *       the folders that fits the uses of all groups.
 * </ul>
 *
 * <p>So declaring a use can change the set of plugins, and is not allowed where {@link Host#rescan}
 * is not.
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

  /**
   * Declares a use of a function, as {@link Host#use} does.
   *
   * @throws PluginException FAILURE if no version of the plugin fits, or the group is closed
   */
  public FunctionHandle use(String function, String prototype) {
    Use use = Declared.newUse(function, Prototype.parse(prototype), application);
    hold(List.of(use));
    return use;
  }

  /**
   * Declares a use of a function with a shape that was read from it earlier. The host checks the
   * shape's Java types as if the application had bound a method with those types. The handle takes
   * and returns values.
   *
   * @throws PluginException FAILURE if no version of the plugin fits, or the group is closed
   */
  public FunctionHandle use(String function, FunctionShape shape) {
    Use use = ((DescribedShape) shape).newUse(function, application);
    hold(List.of(use));
    return use;
  }

  /**
   * Binds an interface to a plugin, as {@link Host#bind} does. The host keeps no reference to the
   * interface once the group is closed.
   *
   * @throws PluginException FAILURE if no version of the plugin fits, or the group is closed
   */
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
   * Ends the uses, so that further calls through them throw. The next rescan applies the changes
   * that they had prevented. Later calls do nothing.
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
