package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import dev.mortise.host.call.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One process's kernels, and its dealings with its sequencer. Used by whoever has the process's
 * turn, or has locked the process.
 */
final class Kernels implements ThreadState.Task {
  private final HostProcess process;
  private final @Nullable DefinedSequencer definition;
  private final @Nullable Sequencer sequencer;

  private final Warnings warnings;

  /** Those that have not ended. An upgrade reads this too. */
  @GuardedBy("this")
  private final List<HostKernel> attached = new ArrayList<>(1);

  private @Nullable HostKernel current;

  Kernels(HostProcess process, @Nullable DefinedSequencer definition, Warnings warnings) {
    this.warnings = warnings;
    this.process = process;
    this.definition = definition;
    this.sequencer =
        definition == null
            ? null
            : definition
                .scope()
                .callBack(
                    () ->
                        requireNonNull(
                            definition.factory().get(),
                            "the factory of a sequencer returned null"));
  }

  boolean attach(Kernel kernel, List<Parameter> parameters) {
    if (!(kernel instanceof HostKernel own)) {
      throw new PluginException(kernel + " is not a kernel of the host");
    }
    own.joinProcess(process);
    boolean taken;
    if (sequencer == null) {
      taken = current == null && !process.scheduling().isEnding();
      current = taken ? own : current;
    } else {
      taken =
          !process.scheduling().isEnding() && offer("attach", it -> it.attach(kernel, parameters));
    }
    if (taken) {
      synchronized (this) {
        attached.add(own);
      }
    } else {
      own.leaveProcess();
    }
    return taken;
  }

  boolean detach(Kernel kernel, List<Parameter> parameters) {
    if (!(kernel instanceof HostKernel own)
        || !isAttached(own)
        || own.hasBegun()
        || (sequencer != null && !offer("detach", it -> it.detach(kernel, parameters)))) {
      return false;
    }
    remove(own);
    own.leaveProcess();
    return true;
  }

  String print() {
    return sequencer == null ? "one kernel" : ask(Sequencer::print);
  }

  /** Goes on with the turn that the process has been given. */
  void resume(ThreadState thread) {
    if (current == null) {
      process.scheduling().runtime().workers().execute(this, thread);
    } else {
      current.resume(thread);
    }
  }

  /** Makes the first choice, which is plugin code and so cannot run under the scheduler's lock. */
  @Override
  public void runOn(ThreadState thread) {
    thread.leaveKernel();
    thread.setFree(true);
    goOn(null, thread);
  }

  /** Lets the sequencer choose again. Returns whether another kernel now has the turn. */
  boolean passOn(HostKernel suspended, ThreadState thread) {
    HostKernel chosen = sequencer == null ? suspended : choose();
    if (chosen == null) {
      abort(ProcessState.ZOMBIE, null);
      throw new Termination();
    }
    if (chosen == suspended) {
      return false;
    }
    current = chosen;
    chosen.resume(thread);
    return true;
  }

  void ended(HostKernel kernel, @Nullable PluginException thrown) {
    remove(kernel);
    PluginException failure = thrown;
    if (process.scheduling().isEnding()) {
      if (failure != null
          && !process.scheduling().wasInterrupted()
          && !(failure.getCause() instanceof InterruptedException)) {
        warnings.threw("terminating " + process, failure);
      }
      windUp();
      return;
    }
    failure = failure != null ? failure : process.signals().poll();
    if (failure != null && !kernel.transmits()) {
      warnings.threw("a kernel of " + process, failure);
      failure = null;
    }
    if (sequencer != null) {
      try {
        ask(it -> it.detach(kernel, List.of()));
      } catch (PluginException e) {
        fail(e);
      }
    }
    goOn(failure, currentThread());
  }

  private void goOn(@Nullable PluginException failure, ThreadState thread) {
    HostKernel chosen = sequencer == null || process.scheduling().isEnding() ? null : choose();
    if (chosen == null) {
      abort(failure == null ? ProcessState.ZOMBIE : ProcessState.INTERRUPTED, failure);
      windUp();
      return;
    }
    if (failure != null) {
      process.signals().add(failure, true);
    }
    current = chosen;
    if (!(process.scheduling().shouldYield() && process.scheduling().yieldIfWanted(thread))) {
      chosen.resume(thread);
    }
  }

  private @Nullable HostKernel choose() {
    try {
      Kernel chosen = ask(it -> requireNonNull(it.current(), "current returned null")).orElse(null);
      if (chosen == null) {
        return null;
      }
      if (chosen instanceof HostKernel own && isAttached(own)) {
        return own;
      }
      throw new PluginException("it chose a kernel that has ended or is not attached");
    } catch (PluginException e) {
      fail(e);
      return null;
    }
  }

  /** Unwinds the next kernel that has a thread, or with none left ends the process. */
  void windUp() {
    HostKernel parked = threadToUnwind();
    if (parked == null) {
      process.scheduling().end();
    } else {
      current = parked;
      parked.resume(currentThread());
    }
  }

  synchronized boolean isInCall() {
    for (HostKernel kernel : attached) {
      ThreadState thread = kernel.thread();
      if (thread != null && process.work().isCall(thread.stack().depth())) {
        return true;
      }
    }
    return false;
  }

  /** Returns the thread that is in the current kernel's code. Other threads get a best effort. */
  @Nullable ThreadState runningThread() {
    HostKernel kernel = current;
    return kernel == null ? null : kernel.thread();
  }

  synchronized @Nullable HostKernel threadToUnwind() {
    for (int i = attached.size() - 1; i >= 0; i--) {
      if (attached.get(i).hasOwnThread()) {
        return attached.get(i);
      }
    }
    return null;
  }

  synchronized boolean hasCodeOf(Set<PluginScope> plugins) {
    for (HostKernel kernel : attached) {
      if (plugins.contains(kernel.scope())) {
        return true;
      }
    }
    return false;
  }

  @Nullable DefinedSequencer sequencer() {
    return definition;
  }

  void close() {
    synchronized (this) {
      attached.clear();
    }
    current = null;
    if (sequencer != null) {
      offer(
          "close",
          it -> {
            it.close();
            return true;
          });
    }
  }

  private synchronized boolean isAttached(HostKernel kernel) {
    return attached.lastIndexOf(kernel) >= 0;
  }

  private synchronized void remove(HostKernel kernel) {
    int index = attached.lastIndexOf(kernel);
    if (index >= 0) {
      attached.remove(index);
    }
    if (current == kernel) {
      current = null;
    }
  }

  private void fail(PluginException e) {
    abort(
        ProcessState.ERROR,
        new PluginException(
            "sequencer " + requireNonNull(definition).name() + " failed: " + Failures.describe(e),
            e));
  }

  private void abort(ProcessState ending, @Nullable PluginException failure) {
    process.scheduling().finish(ending, failure, currentThread());
  }

  private ThreadState currentThread() {
    return process.scheduling().runtime().currentThread();
  }

  private boolean offer(String callback, Function<Sequencer, Boolean> question) {
    try {
      return ask(question);
    } catch (PluginException e) {
      warnings.threw(
          "the "
              + callback
              + " callback of sequencer "
              + requireNonNull(definition).name()
              + " for "
              + process,
          e);
      return false;
    }
  }

  private <T> T ask(Function<Sequencer, T> question) {
    return requireNonNull(definition)
        .scope()
        .callBack(() -> question.apply(requireNonNull(sequencer)));
  }
}
