package dev.mortise.host.call;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.Context;
import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One version of one plugin, as calls see it: its class loader, its context and its phase. */
public final class PluginScope {

  private enum Phase {
    LIVE,
    /** Replaced or stopping. Only plugins that are stopping too can still call it. */
    RETIRING,
    ENDED
  }

  private final CallStacks stacks;
  private final long site;
  private final ClassLoader loader;
  private final boolean hasOwnLoader;

  @GuardedBy("this")
  private final List<String> labels = new ArrayList<>(List.of(""));

  @GuardedBy("this")
  private final List<Runnable> endActions = new ArrayList<>();

  private volatile String name;
  private volatile @Nullable String version;
  private volatile Phase phase = Phase.LIVE;
  private volatile @Nullable Context context;
  private volatile long objectBit;
  private volatile long objectsOnOwnThreads;
  private volatile @Nullable String whyGone;
  private volatile @Nullable String processFailure;

  /** The next version's functions. Weak, so that a version that leaks pins no later one. */
  private volatile @Nullable WeakReference<Map<String, DefinedFunction>> successor;

  PluginScope(CallStacks stacks, long site, String name, ClassLoader loader, boolean hasOwnLoader) {
    this.hasOwnLoader = hasOwnLoader;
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

  public Optional<String> version() {
    return Optional.ofNullable(version);
  }

  public void setVersion(@Nullable String declared) {
    version = declared;
  }

  /** Returns whether this stands for the embedding application. */
  public boolean isApplication() {
    return name.isEmpty();
  }

  public ClassLoader loader() {
    return loader;
  }

  /** Returns whether its class loader is not the application's. */
  public boolean hasOwnLoader() {
    return hasOwnLoader;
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

  /** Returns the site that stands for the plugin as a whole. */
  public long site() {
    return site;
  }

  /** Returns a site that appears under the label in chains of calls. */
  public synchronized long newSite(String label) {
    labels.add(label);
    return site + labels.size() - 1;
  }

  synchronized String label(long frame) {
    return frame == site ? name : labels.get((int) frame);
  }

  /** Notes that the plugin defines a type or a structure. Called during {@code configure}. */
  public void defineObjects() {
    if (objectBit == 0) {
      objectBit = stacks.takeObjectBit();
    }
  }

  /** Returns this version's bit in {@link PluginObjects}, or 0 if it has no objects. */
  public long objectBit() {
    return objectBit;
  }

  synchronized void receiveOnOwnThread(long objects) {
    if (!isApplication()) {
      objectsOnOwnThreads = objectsOnOwnThreads | objects;
    }
  }

  synchronized void forgetObjects(long objects) {
    objectsOnOwnThreads = objectsOnOwnThreads & ~objects;
  }

  /**
   * Returns the objects that the plugin's own threads have been given. Those can hand them to any
   * call of the plugin, unseen by the host.
   */
  public long objectsOnOwnThreads() {
    return objectsOnOwnThreads;
  }

  /**
   * Notes that the current thread has been given an object of this version other than by a call.
   */
  public void noteObjectGiven() {
    CallStack stack = stacks.current();
    stack.receive(stack.depth(), objectBit, null);
  }

  /**
   * Runs code in this version, or else the alternative if the version has gone.
   *
   * @param caller null for a callback of a type
   * @param evenIfStopping whether to enter a version that has been replaced, if the caller may
   */
  public <T extends @Nullable Object> T call(
      long frame,
      @Nullable PluginScope caller,
      boolean evenIfStopping,
      Callable<T> code,
      Supplier<T> ifGone) {
    CallStack stack = stacks.current();
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    int depth = stack.push(frame, loader);
    if (!isOpen(depth)
        && !admit(new Gate.Entry(stack, depth, frame, this, caller, 0), outer, evenIfStopping)) {
      return ifGone.get();
    }
    try {
      return code.call();
    } catch (Throwable thrown) {
      throw failure(stack, thrown);
    } finally {
      exit(stack, depth, outer);
    }
  }

  /**
   * Makes the current thread count as being in a call of this version until the guard is closed.
   */
  public Guard openSection() {
    CallStack stack = stacks.current();
    return call(
        site,
        this,
        true,
        () -> {
          // Read after the gate, where the thread may have waited for a whole upgrade.
          if (successor != null && !stack.isInLifecycle()) {
            throw gone();
          }
          return stack.openSection(site);
        },
        () -> {
          throw gone();
        });
  }

  /**
   * Runs a callback of a scheduler, a sequencer or a deleter. It has no frame, and passes no gate.
   */
  public <T extends @Nullable Object> T callBack(Callable<T> callback) {
    CallStack stack = stacks.current();
    stack.beginCallback();
    try {
      return callInLoader(callback);
    } finally {
      stack.endCallback();
    }
  }

  /** Sets the current thread up for a lifecycle callback of this version. */
  public void beginLifecycleCallback() {
    stacks.current().setLifecycleOf(site);
    Thread.currentThread().setContextClassLoader(loader);
  }

  /** Runs the plugin's code with its context class loader, as a thread of its own would. */
  public <T extends @Nullable Object> T callInLoader(Callable<T> code) {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    try {
      thread.setContextClassLoader(loader);
      return code.call();
    } catch (Throwable thrown) {
      throw stacks.secrets().hideInFailure(Failures.of(thrown));
    } finally {
      thread.setContextClassLoader(outer);
    }
  }

  /**
   * Returns whether a call whose frame has been pushed needs no further check. An upgrade retires
   * the old version before it removes the gate, so the gate is read first.
   */
  boolean isOpen(int depth) {
    return stacks.gate() == null && phase == Phase.LIVE && depth < stacks.maxDepth();
  }

  /**
   * Decides on a call that {@link #isOpen} did not let in, and may wait. Unless it returns true, it
   * has undone the push.
   */
  boolean admit(Gate.Entry entry, ClassLoader outer, boolean evenIfStopping) {
    CallStack stack = entry.stack();
    boolean admitted = false;
    try {
      if (entry.depth() >= stacks.maxDepth()) {
        throw failure(
            stack, new PluginException("calls nest deeper than the limit of " + stacks.maxDepth()));
      }
      passGate(entry, outer);
      admitted = (phase == Phase.LIVE && successor == null) || (evenIfStopping && serves(entry));
      return admitted;
    } finally {
      if (!admitted) {
        exit(stack, entry.depth(), outer);
      }
    }
  }

  private void passGate(Gate.Entry entry, ClassLoader outer) {
    CallStack stack = entry.stack();
    if (entry.depth() == 0) {
      stack.setOrigin(entry.caller() == null ? 0 : entry.caller().site);
    }
    for (boolean passed = false; !passed; ) {
      Gate gate = stacks.gate();
      try (Gate.Ticket ticket = gate == null ? null : gate.check(entry)) {
        if (ticket == null) {
          return;
        }
        exit(stack, entry.depth(), outer);
        passed = ticket.await();
        stack.push(entry.site(), loader);
      }
    }
  }

  /** A version that is stopping serves its own objects, and the plugins that stop with it. */
  private boolean serves(Gate.Entry entry) {
    PluginScope caller = entry.caller();
    Phase now = phase;
    return now == Phase.LIVE
        || (now == Phase.RETIRING
            && (caller == null
                || (caller.phase == Phase.RETIRING && !caller.isApplication())
                || entry.stack().isInCallback()));
  }

  /**
   * Undoes a push. The frame goes last, so that a call which an upgrade has waited for has let go
   * of the loader.
   */
  void exit(CallStack stack, int depth, ClassLoader outer) {
    try {
      Thread.currentThread().setContextClassLoader(outer);
    } finally {
      stack.popTo(depth);
    }
    Gate gate = stacks.gate();
    if (gate != null) {
      gate.left(this, stack);
    }
  }

  /** Turns what the plugin's code threw into what its caller sees. */
  PluginException failure(CallStack stack, Throwable thrown) {
    if (thrown instanceof Termination termination) {
      throw termination;
    }
    PluginException failure = Failures.of(thrown);
    if (failure.callChain().isEmpty()) {
      failure.initCallChain(stacks.chain(stack));
    }
    return stacks.secrets().hideInFailure(failure);
  }

  /** Returns whether the version has ended, and its objects with it. */
  public boolean hasEnded() {
    return phase == Phase.ENDED;
  }

  /** Returns whether the version has been replaced, is stopping or has ended. */
  public boolean isRetired() {
    return phase != Phase.LIVE;
  }

  /** Sends calls that still arrive here to the next version's functions; null undoes that. */
  public void setSuccessor(@Nullable Map<String, DefinedFunction> functions) {
    successor = functions == null ? null : new WeakReference<>(functions);
  }

  @Nullable DefinedFunction successorOf(String function) {
    WeakReference<Map<String, DefinedFunction>> reference = successor;
    Map<String, DefinedFunction> functions = reference == null ? null : reference.get();
    return functions == null ? null : functions.get(function);
  }

  public PluginException gone() {
    return new PluginException(
        requireNonNullElse(
            whyGone, "this version of plugin " + name + " has stopped or been replaced"));
  }

  public void setWhyGone(String reason) {
    whyGone = reason;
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

  /** Returns how the last of its processes that died of a failure ended. */
  public Optional<String> processFailure() {
    return Optional.ofNullable(processFailure);
  }

  public void setProcessFailure(String description) {
    processFailure = description;
  }

  /** Turns new calls away. Rebind all handles before the gate opens. */
  public synchronized void retire() {
    if (phase == Phase.LIVE) {
      phase = Phase.RETIRING;
    }
  }

  /** Has something done when the version ends; raises FAILURE if it has. */
  public synchronized void atEnd(Runnable action) {
    if (phase == Phase.ENDED) {
      throw gone();
    }
    endActions.add(action);
  }

  /** Runs the cleanup that was registered with {@link #atEnd}, and lets nothing in after it. */
  public void end() {
    while (true) {
      Runnable action;
      synchronized (this) {
        if (endActions.isEmpty()) {
          phase = Phase.ENDED;
          break;
        }
        action = endActions.remove(endActions.size() - 1);
      }
      action.run();
    }
    forget();
  }

  /** Marks the version ended without running the remaining cleanup. */
  public void forget() {
    phase = Phase.ENDED;
    stacks.forget(this);
  }
}
