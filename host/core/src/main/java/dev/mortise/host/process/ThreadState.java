package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.host.call.CallStack;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What one thread is doing in a host's processes. Only that thread touches it. */
final class ThreadState implements Supplier<Optional<String>> {
  final CallStack stack;

  /** The kernel whose code the thread is running. */
  @Nullable HostKernel kernel;

  /** The lane whose lock the thread holds. It takes no second one, so lanes cannot deadlock. */
  @Nullable SchedulerRuntime held;

  /** What has to wait until the thread has let go of its lane. */
  final Deque<Runnable> deferred = new ArrayDeque<>(4);

  /**
   * The same, for code of the application or a plugin. It may block, so it comes after all of the
   * host's own.
   */
  final List<Runnable> callouts = new ArrayList<>(0);

  private boolean isDraining;

  /** The lane whose worker this is. */
  @Nullable SchedulerRuntime worksFor;

  /** Whether the worker is giving up a turn, and so can take the next one with no thread hop. */
  boolean isFree;

  @Nullable Task next;

  /** Where processes collect that are spawned during a lifecycle callback. */
  @Nullable Admissions admissions;

  ThreadState(CallStack stack) {
    this.stack = stack;
    stack.setProcessName(this);
  }

  /**
   * Returns the name of the running process. Another thread may ask, and then gets a best effort.
   */
  @Override
  public Optional<String> get() {
    return Optional.ofNullable(kernel).map(running -> running.process().name());
  }

  /** Returns the running kernel; none in a scheduler's callback, whichever thread that borrows. */
  @Nullable HostKernel currentKernel() {
    return held == null ? kernel : null;
  }

  /**
   * Writes only what differs: storing a reference in a long-lived object costs the collector a
   * fence.
   */
  void enterKernel(HostKernel running) {
    if (kernel != running) {
      kernel = running;
    }
    stack.runsFor(running.scope);
    if (Thread.currentThread().getContextClassLoader() != running.scope.loader()) {
      Thread.currentThread().setContextClassLoader(running.scope.loader());
    }
  }

  void leaveKernel() {
    kernel = null;
    stack.runsFor(null);
    Thread.currentThread().setContextClassLoader(ThreadState.class.getClassLoader());
  }

  /** An action that takes a lane comes back here, and must not recurse: there can be thousands. */
  void runDeferred() {
    if (isDraining || (deferred.isEmpty() && callouts.isEmpty())) {
      return;
    }
    isDraining = true;
    try {
      for (Runnable action = deferred.poll(); action != null; action = deferred.poll()) {
        action.run();
      }
    } finally {
      isDraining = false;
    }
    if (!callouts.isEmpty()) {
      runCallouts();
    }
  }

  private void runCallouts() {
    Task taken = next;
    next = null;
    isFree = false;
    if (taken != null) {
      requireNonNull(worksFor).workers().execute(taken, this);
    }
    List<Runnable> due = List.copyOf(callouts);
    callouts.clear();
    due.forEach(Runnable::run);
  }
}
