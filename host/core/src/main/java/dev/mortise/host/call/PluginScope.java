package dev.mortise.host.call;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.Context;
import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One version of one plugin, as calls see it: its class loader, its context and its gate. */
public final class PluginScope {
  /** What {@link #enter} returns when the caller must look for another version. */
  static final int GONE = -1;

  enum Phase {
    OPEN,
    /** New calls wait. */
    DRAINING,
    /** New calls are turned away, but its own ending may still use it. */
    RETIRING,
    ENDED
  }

  private final CallStacks stacks;
  private final long site;
  private final ClassLoader loader;
  private final List<String> labels = new ArrayList<>(List.of(""));
  private final List<Runnable> endActions = new ArrayList<>();
  private volatile String name;
  private volatile Phase phase = Phase.OPEN;
  private volatile boolean drainsToLeave;
  private volatile CountDownLatch gate = new CountDownLatch(0);
  private volatile @Nullable Context context;

  PluginScope(CallStacks stacks, long site, String name, ClassLoader loader) {
    this.stacks = stacks;
    this.site = site;
    this.name = name;
    this.loader = loader;
  }

  public String name() {
    return name;
  }

  public void rename(String declared) {
    name = declared;
  }

  public ClassLoader loader() {
    return loader;
  }

  public CallStacks stacks() {
    return stacks;
  }

  public Context context() {
    Context given = context;
    if (given == null) {
      throw new PluginException("plugin " + name + " has not been initialized");
    }
    return given;
  }

  public void setContext(Context context) {
    this.context = context;
  }

  /** Returns the frame that stands for the plugin as a whole. */
  public long site() {
    return site;
  }

  /** Returns a frame that appears under the label in chains of calls. */
  public synchronized long newSite(String label) {
    labels.add(label);
    return site + labels.size() - 1;
  }

  synchronized String label(long frame) {
    return frame == site ? name : labels.get((int) frame);
  }

  /** Runs a callback in this version, or raises FAILURE if the version has gone. */
  public <T extends @Nullable Object> T call(long frame, Callable<T> callback) {
    return call(
        frame,
        callback,
        () -> {
          throw gone();
        });
  }

  /** Runs a callback in this version, or else the alternative if the version has gone. */
  public <T extends @Nullable Object> T call(long frame, Callable<T> callback, Supplier<T> ifGone) {
    CallStack stack = stacks.current();
    ClassLoader outer = stack.thread.getContextClassLoader();
    int depth = enter(stack, frame, outer);
    if (depth == GONE) {
      return ifGone.get();
    }
    try {
      return callback.call();
    } catch (Throwable thrown) {
      throw leaving(stack, thrown);
    } finally {
      leave(stack, depth, outer);
    }
  }

  /** Runs a callback whatever the gate says, for code that the plugin's ending waits for. */
  public <T extends @Nullable Object> T callUngated(Callable<T> callback) {
    CallStack stack = stacks.current();
    stack.gainPrivilege();
    try {
      return callInLoader(callback);
    } finally {
      stack.dropPrivilege();
    }
  }

  /** Runs the plugin's code with its context class loader, as a thread of its own would. */
  public <T extends @Nullable Object> T callInLoader(Callable<T> code) {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    try {
      thread.setContextClassLoader(loader);
      return code.call();
    } catch (Throwable thrown) {
      throw Failures.of(thrown);
    } finally {
      thread.setContextClassLoader(outer);
    }
  }

  /**
   * Pushes a frame and sets the context class loader, waiting at a closed gate. Returns the depth
   * to pop to, or {@link #GONE} with nothing changed.
   */
  int enter(CallStack stack, long frame, ClassLoader outer) {
    int depth = stack.push(frame, loader);
    return phase == Phase.OPEN && depth < stacks.maxDepth
        ? depth
        : enterSlowly(stack, frame, depth, outer);
  }

  /**
   * Undoes {@link #enter}. The frame goes last, so that a call which a drain has waited for has let
   * go of the loader.
   */
  void leave(CallStack stack, int depth, ClassLoader outer) {
    try {
      Thread.currentThread().setContextClassLoader(outer);
    } finally {
      stack.popTo(depth);
    }
  }

  private int enterSlowly(CallStack stack, long frame, int depth, ClassLoader outer) {
    if (depth >= stacks.maxDepth) {
      PluginException tooDeep =
          leaving(
              stack, new PluginException("calls nest deeper than the limit of " + stacks.maxDepth));
      leave(stack, depth, outer);
      throw tooDeep;
    }
    while (true) {
      CountDownLatch closed = gate;
      Phase now = phase;
      if (now == Phase.OPEN || (now != Phase.ENDED && mayPass(stack, depth))) {
        return depth;
      }
      leave(stack, depth, outer);
      if (now != Phase.DRAINING) {
        return GONE;
      }
      Uninterruptibles.awaitUninterruptibly(closed);
      stack.push(frame, loader);
    }
  }

  /** Whoever a drain is waiting for must not wait for the drain. */
  private boolean mayPass(CallStack stack, int depth) {
    long[] frames = stack.frames();
    for (int i = 0; i < depth; i++) {
      if (isClosing(frames[i])) {
        return true;
      }
    }
    return stack.isPrivileged() || isDeparting(stack.owner());
  }

  /**
   * Such a plugin's processes must get to a safe point, where they are held. Those of a plugin that
   * stays wait here.
   */
  private boolean isDeparting(long owner) {
    PluginScope scope = stacks.scopeOf(owner);
    return scope != null
        && (scope.isLeaving() || (scope.phase == Phase.DRAINING && scope.drainsToLeave));
  }

  private boolean isClosing(long frame) {
    PluginScope scope = stacks.scopeOf(frame);
    return scope != null && scope.phase != Phase.OPEN;
  }

  /** Turns what a callback threw into what its caller sees. */
  PluginException leaving(CallStack stack, Throwable thrown) {
    if (thrown instanceof Termination termination) {
      throw termination;
    }
    PluginException failure = Failures.of(thrown);
    if (failure.callChain().isEmpty()) {
      failure.initCallChain(stacks.chain(stack.frames()));
    }
    return failure;
  }

  /** Returns whether this thread may still use the version's objects. */
  public boolean isLive() {
    Phase now = phase;
    if (now != Phase.RETIRING) {
      return now != Phase.ENDED;
    }
    CallStack stack = stacks.current();
    return mayPass(stack, stack.frames().length);
  }

  /** Returns whether the version has been replaced or is stopping. */
  public boolean isLeaving() {
    Phase now = phase;
    return now == Phase.RETIRING || now == Phase.ENDED;
  }

  public PluginException gone() {
    return new PluginException("this version of plugin " + name + " has stopped or been replaced");
  }

  /**
   * Returns the failure of using an object of this version, of the named type, after the version
   * has gone.
   */
  public PluginException outlivedBy(String type) {
    return new PluginException(
        "this "
            + type
            + " is from a version of plugin "
            + name
            + " that has stopped or been replaced");
  }

  void closeGate(boolean toLeave) {
    drainsToLeave = toLeave;
    gate = new CountDownLatch(1);
    phase = Phase.DRAINING;
  }

  void reopenGate() {
    if (phase == Phase.DRAINING) {
      moveTo(Phase.OPEN);
    }
  }

  /** Turns new calls away. Whatever leads here must lead elsewhere by now. */
  public void retire() {
    moveTo(Phase.RETIRING);
  }

  /** Has something done when the version ends; raises FAILURE if it has. */
  public synchronized void atEnd(Runnable action) {
    if (phase == Phase.ENDED) {
      throw gone();
    }
    endActions.add(action);
  }

  /** Runs what was left for the end, and lets nothing in after it. */
  public void end() {
    while (true) {
      Runnable action;
      synchronized (this) {
        if (endActions.isEmpty()) {
          moveTo(Phase.ENDED);
          break;
        }
        action = endActions.remove(endActions.size() - 1);
      }
      action.run();
    }
    forget();
  }

  /** Ends the version with no more ado, for when something left for the end has hung. */
  public void forget() {
    moveTo(Phase.ENDED);
    stacks.forget(this);
  }

  private void moveTo(Phase next) {
    phase = next;
    gate.countDown();
  }
}
