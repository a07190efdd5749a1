package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Waiter;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** A wait for work that runs on another thread. */
final class Offload<T extends @Nullable Object> extends Blocker<T> {
  private final CallStacks stacks;
  private final Executor executor;
  private final FutureTask<T> task;
  private volatile @Nullable ThreadState thread;

  /** Called on the thread of the kernel that is about to wait. */
  Offload(Waiter waiter, PluginScope scope, Callable<T> work, Executor executor) {
    super(waiter, Kind.OFFLOAD, NO_TIMEOUT);
    this.stacks = scope.stacks();
    this.executor = executor;
    ThreadState.Running kernel = ThreadState.current(stacks).kernel();
    task =
        new FutureTask<>(() -> run(kernel, scope, work)) {
          @Override
          protected void done() {
            signal();
          }
        };
  }

  private T run(ThreadState.@Nullable Running kernel, PluginScope scope, Callable<T> work) {
    ThreadState own = ThreadState.current(stacks);
    own.setOffloadsFor(kernel);
    thread = own;
    try {
      return scope.callInLoader(work);
    } finally {
      thread = null;
      own.setOffloadsFor(null);
    }
  }

  /** Returns the thread that does the work, while it does. */
  @Nullable ThreadState thread() {
    return thread;
  }

  @Override
  public boolean enlist() {
    return false;
  }

  /** Starting only now means that the scheduler always sees the process offloading. */
  @Override
  protected void parked() {
    ThreadState.current(stacks).defer(this::start);
  }

  private void start() {
    try {
      executor.execute(task);
    } catch (RejectedExecutionException | OutOfMemoryError e) {
      task.cancel(false);
    }
  }

  @Override
  public T finish() {
    try {
      return task.get();
    } catch (ExecutionException e) {
      throw Failures.of(requireNonNull(e.getCause()));
    } catch (InterruptedException | CancellationException e) {
      throw Failures.of(e);
    }
  }

  @Override
  public void withdraw() {
    task.cancel(true);
  }

  @Override
  public String describe() {
    return "offloaded work";
  }
}
