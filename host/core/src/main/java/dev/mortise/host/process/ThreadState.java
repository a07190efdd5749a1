package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.call.StackReserve;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one thread is doing in a host's processes. Only that thread writes it. Others may read the
 * kernel and the offloading process, and then get a best effort.
 */
final class ThreadState implements CallStack.Role {
  /** A kernel, as the thread that runs it sees it. */
  interface Running {
    PluginScope scope();

    PluginProcess process();

    ProcessWork work();
  }

  /** Part of a turn that runs on one of a scheduler's workers. */
  interface Task {
    void runOn(ThreadState thread);
  }

  /** The workers of one scheduler. */
  interface Pool {
    void execute(Task task, ThreadState caller);
  }

  private final CallStack stack;

  /** What has to wait until the thread has let go of its scheduler's lock. */
  private final Deque<Runnable> deferred = new ArrayDeque<>(4);

  /** The same, for code of the application or a plugin. It may block, so it comes last. */
  private final List<Runnable> callouts = new ArrayList<>(0);

  private @Nullable Running kernel;
  private @Nullable Running offloadsFor;

  /** Kept after it is let go, to save a store: most threads take one lock again and again. */
  private @Nullable SchedulerLock lastLock;

  private boolean holdsLock;
  private boolean isRunningDeferred;
  private @Nullable Pool pool;
  private boolean isTimer;

  /** Whether the worker is giving up a turn, and so can take the next one with no thread hop. */
  private boolean isFree;

  private @Nullable Task next;

  /** The plugin from whose JVM the thread has long had no answer. */
  private volatile @Nullable PluginScope silentJvm;

  /** Whether its kernel has given up the turn because another JVM is slow to answer. */
  private volatile boolean isAside;

  /** A process that is made, and is still to be offered to its scheduler. */
  record Admission(PluginProcess process, Scheduler scheduler, List<Parameter> parameters) {}

  private ThreadState(CallStack stack) {
    this.stack = stack;
  }

  static ThreadState current(CallStacks stacks) {
    CallStack stack = stacks.current();
    if (stack.role() instanceof ThreadState known) {
      return known;
    }
    ThreadState state = new ThreadState(stack);
    stack.setRole(state);
    return state;
  }

  @Nullable PluginScope silentJvm() {
    return silentJvm;
  }

  void setSilentJvm(@Nullable PluginScope plugin) {
    silentJvm = plugin;
  }

  boolean isAside() {
    return isAside;
  }

  void setAside(boolean aside) {
    isAside = aside;
  }

  CallStack stack() {
    return stack;
  }

  @Override
  public @Nullable ProcessWork work() {
    Running running = servedKernel();
    return running == null ? null : running.work();
  }

  /** Returns the running kernel; none in a scheduler's callback, whichever thread that borrows. */
  @Nullable Running currentKernel() {
    return !holdsLock ? kernel : null;
  }

  /** Returns the kernel that the thread runs, even if a callback has borrowed the thread. */
  @Nullable Running kernel() {
    return kernel;
  }

  /** Returns the kernel whose code or offloaded work the thread runs now. */
  @Nullable Running servedKernel() {
    Running running = kernel;
    return holdsLock ? null : running != null ? running : offloadsFor;
  }

  boolean isOffloading() {
    return offloadsFor != null;
  }

  void setOffloadsFor(@Nullable Running waiter) {
    offloadsFor = waiter;
  }

  /**
   * Writes only what differs: storing a reference in a long-lived object costs the collector a
   * fence.
   */
  void enterKernel(Running running) {
    if (kernel != running) {
      kernel = running;
    }
    if (Thread.currentThread().getContextClassLoader() != running.scope().loader()) {
      Thread.currentThread().setContextClassLoader(running.scope().loader());
    }
  }

  void leaveKernel() {
    kernel = null;
    Thread.currentThread().setContextClassLoader(ThreadState.class.getClassLoader());
  }

  /**
   * Call this where other people's code enters the host, before changing anything. Under a
   * scheduler's lock an earlier check has left room already, except on its timer thread, where
   * routines may have used up the stack since.
   */
  void checkStack() {
    if (!holdsLock || (isTimer && !requireNonNull(lastLock).isReentered())) {
      StackReserve.check();
    }
  }

  /** Returns the scheduler lock that the thread holds. */
  @Nullable SchedulerLock held() {
    return holdsLock ? lastLock : null;
  }

  void tookLock(SchedulerLock lock) {
    if (lastLock != lock) {
      lastLock = lock;
    }
    holdsLock = true;
  }

  void releasedLock() {
    holdsLock = false;
  }

  /** Returns whether taking a lock must be deferred, because the thread holds another. */
  boolean holdsOtherThan(SchedulerLock lock) {
    return holdsLock && lastLock != lock;
  }

  /** Runs an action of the host when the thread has let go of its scheduler's lock. */
  void defer(Runnable action) {
    deferred.add(action);
  }

  /** Runs other people's code: now, or when the thread has let go of its scheduler's lock. */
  void callOut(Runnable action) {
    if (!holdsLock) {
      action.run();
    } else {
      callouts.add(action);
    }
  }

  /** An action that takes a lock comes back here, and must not recurse: there can be thousands. */
  void runDeferred() {
    if (isRunningDeferred || (deferred.isEmpty() && callouts.isEmpty())) {
      return;
    }
    isRunningDeferred = true;
    try {
      for (Runnable action = deferred.poll(); action != null; action = deferred.poll()) {
        action.run();
      }
    } finally {
      isRunningDeferred = false;
    }
    if (!callouts.isEmpty()) {
      runCallouts();
    }
  }

  /** They may block, so they take no turn with them. Nor do they run as the thread's process. */
  private void runCallouts() {
    Task taken = takeNext();
    if (taken != null) {
      requireNonNull(pool).execute(taken, this);
    }
    List<Runnable> due = List.copyOf(callouts);
    callouts.clear();
    Running interrupted = kernel;
    kernel = null;
    try {
      due.forEach(Runnable::run);
    } finally {
      kernel = interrupted;
    }
  }

  void markAsTimer() {
    isTimer = true;
  }

  /** Returns whether a scheduler or a process would stand still if this thread blocked. */
  boolean isNeededByScheduler() {
    return isTimer || pool != null || kernel != null;
  }

  /** Returns the workers that this thread is one of. */
  @Nullable Pool pool() {
    return pool;
  }

  void setPool(Pool workers) {
    pool = workers;
  }

  /** Says whether the worker is about to give up its turn, and could take the next one. */
  void setFree(boolean free) {
    isFree = free;
  }

  boolean canTakeNext(Pool workers) {
    return isFree && pool == workers && next == null;
  }

  void setNext(Task task) {
    next = task;
  }

  @Nullable Task takeNext() {
    Task taken = next;
    next = null;
    isFree = false;
    return taken;
  }
}
