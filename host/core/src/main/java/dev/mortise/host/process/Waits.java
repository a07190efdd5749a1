package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The waits that need no object of their own. */
final class Waits {
  private Waits() {}

  static final class Delay extends Blocker<Long> {
    Delay(HostProcess process, long nanos) {
      super(process, nanos);
    }

    @Override
    protected boolean enlist() {
      return false;
    }

    @Override
    protected Long finish() {
      return process.turn.lane().now();
    }

    @Override
    protected String describe() {
      return "time " + deadline + " ns";
    }
  }

  static final class Notification extends Blocker<Boolean> {
    Notification(HostProcess process, long nanos) {
      super(process, nanos);
    }

    @Override
    protected boolean enlist() {
      return process.signals.isPending();
    }

    @Override
    protected Boolean finish() {
      return process.signals.takeNotification();
    }

    @Override
    protected boolean endsOnNotification() {
      return true;
    }

    @Override
    protected String describe() {
      return "a notification";
    }
  }

  static final class Join extends Blocker<ProcessState> {
    private final HostProcess target;

    Join(HostProcess process, HostProcess target) {
      super(process, NO_TIMEOUT);
      this.target = target;
    }

    @Override
    protected boolean enlist() {
      if (target == process) {
        throw new PluginException(process + " cannot join itself");
      }
      synchronized (target) {
        boolean ended = target.state().isEnded();
        if (!ended) {
          target.joiners().add(this);
        }
        return ended;
      }
    }

    @Override
    protected ProcessState finish() {
      return target.state();
    }

    @Override
    protected void withdraw() {
      synchronized (target) {
        target.joiners().remove(this);
      }
    }

    @Override
    protected String describe() {
      return "the end of " + target;
    }
  }

  static final class Park extends Blocker<Long> {
    private final SchedulerRuntime lane;
    private final Supplier<String> reason;

    Park(HostProcess process, SchedulerRuntime lane, Supplier<String> reason) {
      super(process, NO_TIMEOUT);
      this.lane = lane;
      this.reason = reason;
    }

    @Override
    protected boolean enlist() {
      if (process.turn.lane() != lane) {
        throw new PluginException(process + " is not attached to " + lane.name);
      }
      return false;
    }

    @Override
    protected void parked() {
      if (process.turn.takeParkPermit()) {
        over = true;
      }
    }

    @Override
    protected Long finish() {
      return process.turn.lane().now();
    }

    @Override
    protected String describe() {
      return reason.get();
    }
  }

  static final class Offload<T extends @Nullable Object> extends Blocker<T> {
    private final FutureTask<T> task;

    Offload(HostProcess process, PluginScope scope, Callable<T> work) {
      super(process, NO_TIMEOUT);
      task =
          new FutureTask<>(() -> scope.callInLoader(work)) {
            @Override
            protected void done() {
              signal();
            }
          };
    }

    @Override
    protected boolean enlist() {
      return false;
    }

    /** Starting only now means that the scheduler always sees the process offloading. */
    @Override
    protected void parked() {
      process.turn.lane().defer(() -> process.processes.offload(task));
    }

    @Override
    protected T finish() {
      try {
        return task.get();
      } catch (ExecutionException e) {
        throw Failures.of(requireNonNull(e.getCause()));
      } catch (InterruptedException | CancellationException e) {
        throw Failures.of(e);
      }
    }

    @Override
    protected void withdraw() {
      task.cancel(true);
    }

    @Override
    protected String describe() {
      return "offloaded work";
    }
  }
}
