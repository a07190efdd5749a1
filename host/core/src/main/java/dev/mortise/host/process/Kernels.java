package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One process's kernels, and its dealings with its sequencer. Used by whoever has the process's
 * turn, or has locked the process.
 */
final class Kernels implements Task {
  private final HostProcess process;
  private final @Nullable DefinedSequencer definition;
  private final @Nullable Sequencer sequencer;

  /** Those that have not ended. Guarded by this object, since a reload reads it too. */
  private final List<HostKernel> attached = new ArrayList<>(1);

  private @Nullable HostKernel current;

  Kernels(HostProcess process, @Nullable DefinedSequencer definition) {
    this.process = process;
    this.definition = definition;
    this.sequencer =
        definition == null
            ? null
            : definition
                .scope()
                .callUngated(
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
      taken = current == null && !process.turn.isEnding();
      current = taken ? own : current;
    } else {
      taken = !process.turn.isEnding() && offer("attach", it -> it.attach(kernel, parameters));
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
        || own.begun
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
  void resume(ThreadState seat) {
    if (current == null) {
      process.turn.lane().workers().execute(this, seat);
    } else {
      current.resume(seat);
    }
  }

  /** Makes the first choice, which is plugin code and so cannot run under the lane's lock. */
  @Override
  public void runOn(ThreadState seat) {
    seat.leaveKernel();
    seat.isFree = true;
    goOn(null, seat);
  }

  /** Lets the sequencer choose again. Returns whether another kernel now has the turn. */
  boolean passOn(HostKernel suspended, ThreadState seat) {
    HostKernel chosen = sequencer == null ? suspended : choose();
    if (chosen == null) {
      abort(ProcessState.ZOMBIE, null);
      throw new Termination();
    }
    if (chosen == suspended) {
      return false;
    }
    current = chosen;
    chosen.resume(seat);
    return true;
  }

  void ended(HostKernel kernel, @Nullable PluginException thrown) {
    remove(kernel);
    PluginException failure = thrown;
    if (process.turn.isEnding()) {
      if (failure != null && !(failure.getCause() instanceof InterruptedException)) {
        process.processes.warnings.threw("terminating " + process, failure);
      }
      windUp();
      return;
    }
    failure = failure != null ? failure : process.signals.poll();
    if (failure != null && !kernel.transmits) {
      process.processes.warnings.threw("a kernel of " + process, failure);
      failure = null;
    }
    if (sequencer != null) {
      try {
        ask(it -> it.detach(kernel, List.of()));
      } catch (PluginException e) {
        fail(e);
      }
    }
    goOn(failure, process.processes.seat());
  }

  private void goOn(@Nullable PluginException failure, ThreadState seat) {
    HostKernel chosen = sequencer == null || process.turn.isEnding() ? null : choose();
    if (chosen == null) {
      abort(failure == null ? ProcessState.ZOMBIE : ProcessState.INTERRUPTED, failure);
      windUp();
      return;
    }
    if (failure != null) {
      process.signals.add(failure, true);
    }
    current = chosen;
    if (!(process.turn.shouldYield() && process.turn.yieldIfWanted(seat))) {
      chosen.resume(seat);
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
    ThreadKernel parked = threadToUnwind();
    if (parked == null) {
      process.turn.post(process.turn::end);
    } else {
      current = parked;
      parked.resume(process.processes.seat());
    }
  }

  boolean hasThreadToUnwind() {
    return threadToUnwind() != null;
  }

  synchronized @Nullable ThreadKernel threadToUnwind() {
    for (int i = attached.size() - 1; i >= 0; i--) {
      if (attached.get(i) instanceof ThreadKernel kernel && kernel.begun) {
        return kernel;
      }
    }
    return null;
  }

  synchronized boolean hasCodeOf(Set<PluginScope> plugins) {
    for (HostKernel kernel : attached) {
      if (plugins.contains(kernel.scope)) {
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
    process.turn.post(() -> process.turn.abort(ending, failure));
  }

  private boolean offer(String callback, Function<Sequencer, Boolean> question) {
    try {
      return ask(question);
    } catch (PluginException e) {
      process.processes.warnings.threw(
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
        .callUngated(() -> question.apply(requireNonNull(sequencer)));
  }
}
