package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import org.jspecify.annotations.Nullable;

/** What the two styles of kernel have in common. */
abstract sealed class HostKernel implements Kernel permits ThreadKernel, StepKernel {
  final PluginScope scope;
  volatile boolean transmits = true;

  /** Whether its code has begun. Like all below, it is used only by whoever has the turn. */
  boolean begun;

  private @Nullable HostProcess process;

  HostKernel(PluginScope scope) {
    this.scope = scope;
  }

  @Override
  public final Kernel transmitsInterruptions(boolean transmits) {
    this.transmits = transmits;
    return this;
  }

  final HostProcess process() {
    return requireNonNull(process);
  }

  final synchronized void joinProcess(HostProcess joined) {
    if (process != null) {
      throw new PluginException("a kernel runs in one process, once; this one is of " + process);
    }
    process = joined;
  }

  final synchronized void leaveProcess() {
    process = null;
  }

  /** Makes the kernel go on with the process's turn. Does not run it on the spot. */
  abstract void resume(ThreadState seat);

  /** Waits softly, on the kernel's own thread. */
  abstract void block(Blocker<?> blocker, ThreadState seat);

  /** Raises FAILURE if the kernel cannot give up its turn in the middle of its code. */
  abstract void checkCanBlock(String operation);

  final <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait, ThreadState seat) {
    if (requireNonNull(wait, "wait") == Wait.SOFT) {
      checkCanBlock("wait softly");
    }
    HostProcess waiter = process();
    Blocker<T> blocker = waiter.enlist(awaitable);
    if (wait == Wait.SOFT) {
      block(blocker, seat);
    } else if (!blocker.over && blocker.timeout > 0 && waiter.turn.lane().hasOwnClock()) {
      block(blocker, seat);
    } else if (!blocker.over && blocker.timeout != 0) {
      waiter.turn.waitHard(blocker);
    }
    return waiter.finish(blocker);
  }

  @Override
  public final String toString() {
    return "kernel of plugin " + scope.name();
  }
}
