package dev.mortise.host.wait;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.PluginException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Those who wait for the end of one process. */
public final class Joiners implements Waitable<ProcessState> {
  private final PluginProcess target;

  @GuardedBy("this")
  private final WaitLine<Blocker<?>> line = new WaitLine<>();

  public Joiners(PluginProcess target) {
    this.target = target;
  }

  @Override
  public Blocker<ProcessState> begin(Waiter waiter) {
    return new Join(waiter);
  }

  /** Wakes them all. Call this once the process's state says that it has ended. */
  public void wake() {
    List<Blocker<?>> waiting;
    synchronized (this) {
      waiting = line.pollAll();
    }
    waiting.forEach(Blocker::signal);
  }

  private final class Join extends Blocker<ProcessState> {
    Join(Waiter waiter) {
      super(waiter, Kind.OTHER_PROCESS, NO_TIMEOUT);
    }

    @Override
    public boolean enlist() {
      if (waiter() == target) {
        throw new PluginException(target + " cannot join itself");
      }
      synchronized (Joiners.this) {
        boolean ended = target.state().isEnded();
        if (!ended) {
          line.add(this);
        }
        return ended;
      }
    }

    @Override
    public ProcessState finish() {
      return target.state();
    }

    @Override
    public void withdraw() {
      synchronized (Joiners.this) {
        line.remove(this);
      }
    }

    @Override
    public boolean needs(Waiter other, @Nullable Object source) {
      return other == target;
    }

    @Override
    public String describe() {
      return "the end of " + target;
    }
  }
}
