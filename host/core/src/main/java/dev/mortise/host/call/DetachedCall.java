package dev.mortise.host.call;

import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.framework.FrameworkCall;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A call with a stack of its own. On its thread's stack it would make all that the thread does next
 * pass the gate, and steady load could starve an upgrade.
 *
 * <p>The frame is on the new stack before it leaves the old one. One scan can miss that move, but a
 * drain scans twice.
 */
public final class DetachedCall implements FrameworkCall {
  private final PluginScope plugin;
  private final long site;
  private final CallStack own = new CallStack(true);
  private final AtomicBoolean hasEnded = new AtomicBoolean();
  private final long start;
  private volatile @Nullable Throwable failure;

  private DetachedCall(PluginScope plugin, long site) {
    this.plugin = plugin;
    this.site = site;
    CallObserver observer = plugin.stacks().observer();
    start = observer == null ? 0 : observer.now();
    own.push(site, plugin.loader());
    plugin.stacks().all().add(own);
  }

  /** Passes the gate, and returns null if the version has gone. */
  public static @Nullable DetachedCall begin(PluginScope plugin, long site, PluginScope caller) {
    return plugin.<@Nullable DetachedCall>call(
        site, caller, false, () -> new DetachedCall(plugin, site), () -> null);
  }

  @Override
  public Guard enter() {
    CallStack stack = plugin.stacks().current();
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    int depth = stack.push(site, plugin.loader());
    // Read after the push, so that one of the two frames is always there to be seen.
    if (hasEnded.get()) {
      plugin.exit(stack, depth, outer);
      throw new PluginException("the call " + plugin.label(site) + " has ended");
    }
    AtomicBoolean hasLeft = new AtomicBoolean();
    return () -> {
      if (Thread.currentThread() != stack.thread()) {
        throw new PluginException("only the thread that has entered a call can leave it");
      }
      if (!hasLeft.getAndSet(true)) {
        plugin.exit(stack, depth, outer);
      }
    };
  }

  @Override
  public void recordFailure(Throwable thrown) {
    failure = thrown;
  }

  @Override
  public void close() {
    if (hasEnded.getAndSet(true)) {
      return;
    }
    CallStacks stacks = plugin.stacks();
    try {
      CallObserver observer = stacks.observer();
      if (observer != null) {
        observer.frameworkCalled(
            plugin.label(site), plugin, stacks.current().depth(), start, failure);
      }
    } finally {
      own.popTo(0);
      stacks.all().remove(own);
    }
  }
}
