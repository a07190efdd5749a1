package dev.mortise.host.call;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One host's call stacks, and the plugins that their frames stand for. */
public final class CallStacks {
  private static final int SLOTS = 256;

  final int maxDepth;
  final @Nullable CallObserver observer;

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

  public CallStacks(int maxDepth, @Nullable CallObserver observer) {
    this.maxDepth = maxDepth;
    this.observer = observer;
  }

  public CallStack current() {
    Thread thread = Thread.currentThread();
    CallStack stack = recent[slotOf(thread)];
    return stack != null && stack.thread == thread ? stack : lookUp(thread);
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
    CallStack stack = new CallStack();
    current.set(stack);
    all.add(stack);
    return stack;
  }

  /** A plugin's thread that has ended would otherwise pin the plugin. */
  public void forgetEndedThreads() {
    pruneAt = Integer.MAX_VALUE;
    all.removeIf(stack -> !stack.thread.isAlive());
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
  public PluginScope newScope(String name, ClassLoader loader) {
    PluginScope scope =
        new PluginScope(this, lastScope.incrementAndGet() << Integer.SIZE, name, loader);
    scopes.put(scope.site(), scope);
    return scope;
  }

  void forget(PluginScope scope) {
    scopes.remove(scope.site());
  }

  /** Returns whether this thread runs a callback that a change of plugins would wait for. */
  public boolean isInCallback() {
    return current().isPrivileged();
  }

  @Nullable PluginScope scopeOf(long site) {
    return scopes.get(site >>> Integer.SIZE << Integer.SIZE);
  }

  Collection<CallStack> all() {
    return all;
  }

  List<String> chain(long[] frames) {
    List<String> chain = new ArrayList<>();
    for (long site : frames) {
      PluginScope scope = scopeOf(site);
      chain.add(scope == null ? "a stopped plugin" : scope.label(site));
    }
    return chain;
  }
}
