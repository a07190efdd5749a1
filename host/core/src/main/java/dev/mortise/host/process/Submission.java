package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The future of a process that the application has submitted. It is completed on a thread of its
 * own, so its stages can call and block as they like. However else it ends, its process is
 * terminated.
 *
 * <p>A submitted wait and a timeout race for {@link #decision}. So either the wait takes its result
 * and the future gets it, or the wait takes nothing.
 */
public final class Submission<T> extends CompletableFuture<T> {
  private enum Decision {
    OPEN,
    /** The process completes the future. */
    PROCESS,
    /** Somebody else does. */
    ABANDONED
  }

  private final Executor completions;
  private final boolean isWait;
  private final AtomicReference<Decision> decision = new AtomicReference<>(Decision.OPEN);
  private final List<T> result = new ArrayList<>(1);
  private volatile @Nullable PluginProcess process;

  /** Makes the future of a call, or of a process that is only one wait. */
  Submission(Executor completions, boolean isWait) {
    this.completions = completions;
    this.isWait = isWait;
  }

  /** Called by the process. */
  public void setResult(T value) {
    result.add(value);
  }

  /** Ties the future to its process. Call this before anyone else has the future. */
  public void follow(PluginProcess started) {
    process = started;
    // For the ways of ending a future that cannot be overridden, such as completeAsync.
    Future<?> unused = whenComplete((value, thrown) -> abandon());
  }

  /** Returns whether the process may take the result of a wait. */
  boolean mayFinishWait() {
    return !isWait || (!isDone() && decide(Decision.PROCESS));
  }

  private boolean decide(Decision wanted) {
    decision.compareAndSet(Decision.OPEN, wanted);
    return decision.get() == wanted;
  }

  private boolean abandon() {
    if (!decide(Decision.ABANDONED)) {
      return false;
    }
    PluginProcess running = process;
    process = null;
    if (running != null) {
      running.terminate();
    }
    return true;
  }

  @Override
  public boolean complete(T value) {
    return abandon() && super.complete(value);
  }

  @Override
  public boolean completeExceptionally(Throwable thrown) {
    requireNonNull(thrown);
    return abandon() && super.completeExceptionally(thrown);
  }

  @Override
  public boolean cancel(boolean mayInterruptIfRunning) {
    return abandon() && super.cancel(mayInterruptIfRunning);
  }

  /**
   * Completes the future with what its ended process gave.
   *
   * @param whenDone runs once the future is done, without waiting for its stages
   */
  void deliver(PluginProcess ended, Runnable whenDone) {
    process = null;
    if (!decide(Decision.PROCESS)) {
      whenDone.run();
      return;
    }
    AtomicBoolean hasRun = new AtomicBoolean();
    Runnable once =
        () -> {
          if (!hasRun.getAndSet(true)) {
            whenDone.run();
          }
        };
    completions.execute(
        () -> {
          // The newest stage runs first.
          Future<?> unused = whenComplete((value, thrown) -> once.run());
          completeAs(ended);
          once.run();
        });
  }

  private void completeAs(PluginProcess ended) {
    if (!result.isEmpty() && ended.failure().isEmpty()) {
      super.complete(result.get(0));
    } else {
      super.completeExceptionally(
          ended
              .failure()
              .orElseGet(
                  () -> new PluginException(Interruption.TERMINATE, ended + " was terminated")));
    }
  }
}
