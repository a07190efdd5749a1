package dev.mortise.host.call;

import dev.mortise.api.value.Parameter;
import dev.mortise.host.config.Secrets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One host's call stacks, and the plugins that their frames stand for. */
public final class CallStacks {
  private static final int SLOTS = 256;

  /** Versions share the last bit once the others are taken, which only makes upgrades wait more. */
  private static final long SHARED_BIT = Long.MIN_VALUE;

  private final int maxDepth;
  private final @Nullable CallObserver observer;
  private final Secrets secrets;
  private volatile @Nullable Gate gate;

  /** The bits of {@link PluginObjects} that are taken. Writers hold this object's monitor. */
  private volatile long objectBits;

  @SuppressWarnings("ThreadLocalUsage") // Hosts that share a JVM share no stack.
  private final ThreadLocal<CallStack> current = new ThreadLocal<>();

  /**
   * Quicker than the thread-local. A race here costs only a look-up, since each entry names its
   * thread.
   */
  private final @Nullable CallStack[] recent = new CallStack[SLOTS];

  private final Set<CallStack> all = ConcurrentHashMap.newKeySet();
  private final Map<Long, PluginScope> scopes = new ConcurrentHashMap<>();
  private final AtomicLong lastScope = new AtomicLong();
  private volatile int pruneAt = 64;

  public CallStacks(int maxDepth, @Nullable CallObserver observer, Secrets secrets) {
    this.secrets = secrets;
    this.maxDepth = maxDepth;
    this.observer = observer;
  }

  /** Returns what to keep out of failures and of what observers hear. */
  public Secrets secrets() {
    return secrets;
  }

  int maxDepth() {
    return maxDepth;
  }

  public @Nullable CallObserver observer() {
    return observer;
  }

  /** Returns the gate of the upgrade that is under way, if one is. */
  public @Nullable Gate gate() {
    return gate;
  }

  public void setGate(@Nullable Gate closed) {
    gate = closed;
  }

  public CallStack current() {
    Thread thread = Thread.currentThread();
    CallStack stack = recent[slotOf(thread)];
    return stack != null && stack.thread() == thread ? stack : lookUp(thread);
  }

  /** A slot keeps its first thread, so that two which share it do not fight over it. */
  private CallStack lookUp(Thread thread) {
    CallStack stack = current.get();
    stack = stack != null ? stack : register();
    if (recent[slotOf(thread)] == null) {
      recent[slotOf(thread)] = stack;
    }
    return stack;
  }

  private static int slotOf(Thread thread) {
    return (int) thread.getId() & (SLOTS - 1);
  }

  private CallStack register() {
    if (all.size() >= pruneAt) {
      forgetEndedThreads();
    }
    CallStack stack = new CallStack(false);
    current.set(stack);
    all.add(stack);
    return stack;
  }

  /** A plugin's thread that has ended would otherwise pin the plugin. */
  public void forgetEndedThreads() {
    pruneAt = Integer.MAX_VALUE;
    for (Iterator<CallStack> each = all.iterator(); each.hasNext(); ) {
      CallStack stack = each.next();
      if (!stack.thread().isAlive() && !stack.hasSections() && !stack.isDetached) {
        each.remove();
      }
    }
    Arrays.fill(recent, null);
    pruneAt = 64 + 2 * all.size();
  }

  /** Forgets the stack of a thread that is about to end. */
  public void forgetCurrent() {
    all.remove(current());
    current.remove();
    recent[slotOf(Thread.currentThread())] = null;
  }

  /** Makes the scope of one version of a plugin. */
  public PluginScope newScope(String name, ClassLoader loader, boolean hasOwnLoader) {
    PluginScope scope =
        new PluginScope(
            this, lastScope.incrementAndGet() << Integer.SIZE, name, loader, hasOwnLoader);
    scopes.put(scope.site(), scope);
    return scope;
  }

  void forget(PluginScope scope) {
    long bit = scope.objectBit();
    if (scopes.remove(scope.site()) != null && bit != 0 && bit != SHARED_BIT) {
      for (PluginScope other : scopes.values()) {
        other.forgetObjects(bit);
      }
      synchronized (this) {
        objectBits = objectBits & ~bit;
      }
    }
  }

  synchronized long takeObjectBit() {
    long bit = Long.lowestOneBit(~objectBits | SHARED_BIT);
    objectBits = objectBits | bit;
    return bit;
  }

  /** Returns the {@link PluginObjects} in some parameters. */
  long objectsIn(List<? extends @Nullable Parameter> parameters) {
    long taken = objectBits;
    return taken == 0 ? 0 : taken & PluginObjects.in(parameters);
  }

  /** Notes that the current thread has been given a parameter other than by a call. */
  public void noteGiven(Parameter parameter) {
    if (objectBits != 0) {
      CallStack stack = current();
      stack.receive(stack.depth(), objectsIn(List.of(parameter)), null);
    }
  }

  /** Returns whether this thread runs a callback that a change of plugins would wait for. */
  public boolean isInCallback() {
    return current().isInCallback();
  }

  /** Returns the plugin whose call, callback or process this thread runs; null for other code. */
  public @Nullable PluginScope currentPlugin() {
    CallStack stack = current();
    long[] sites = stack.sites();
    return scopeOf(sites.length > 0 ? sites[sites.length - 1] : stack.owner());
  }

  /** Returns the version that a site belongs to, unless that has ended. */
  public @Nullable PluginScope scopeOf(long site) {
    return scopes.get(site >>> Integer.SIZE << Integer.SIZE);
  }

  /** Returns whether no thread is in a call, or under a guard. */
  public boolean areAllEmpty() {
    for (CallStack stack : all) {
      if (stack.depth() > 0 || stack.hasSections()) {
        return false;
      }
    }
    return true;
  }

  public Collection<CallStack> all() {
    return all;
  }

  /** Names the calls that a thread is in, outermost first. */
  public List<String> chain(CallStack stack) {
    List<String> chain = new ArrayList<>();
    for (long site : stack.sites()) {
      PluginScope scope = scopeOf(site);
      chain.add(scope == null ? "a stopped plugin" : scope.label(site));
    }
    return chain;
  }
}
