package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import org.jspecify.annotations.Nullable;

/** A blocking kernel. Its thread starts with its first turn, and is parked between turns. */
final class ThreadKernel extends HostKernel {
  private final BlockingKernel body;
  private final Runnable wake = this::wake;
  private final ThreadHandoff baton = new ThreadHandoff();
  private volatile @Nullable Thread thread;

  ThreadKernel(PluginScope scope, BlockingKernel body) {
    super(scope);
    this.body = requireNonNull(body, "body");
  }

  @Override
  void resume(ThreadState seat) {
    begun = true;
    if (seat.held == null) {
      wake();
    } else {
      seat.deferred.add(wake);
    }
  }

  private void wake() {
    Thread parked = thread;
    if (parked == null) {
      start();
    } else {
      baton.passTo(parked);
    }
  }

  private void start() {
    HostProcess process = process();
    try {
      Thread started =
          process.processes.threads.createLight("process-" + process.name(), this::run);
      thread = started;
      started.start();
    } catch (OutOfMemoryError e) {
      process.kernels.ended(
          this,
          new PluginException(
              "no thread can be started for it; use stepped kernels, or Java 21 or later", e));
    }
  }

  private void run() {
    HostProcess process = process();
    ThreadState seat = process.processes.seat();
    seat.enterKernel(this);
    PluginException failure = null;
    try {
      process.raisePending();
      body.run(scope.context());
    } catch (Termination e) {
      // The process knows how it is ending.
    } catch (Throwable thrown) {
      failure = Failures.of(thrown);
    }
    Thread.interrupted();
    process.kernels.ended(this, failure);
    seat.leaveKernel();
    process.processes.leaveSeat();
  }

  @Override
  void block(Blocker<?> blocker, ThreadState seat) {
    process().turn.waitSoftly(blocker, seat);
    baton.await(this);
  }

  @Override
  void checkCanBlock(String operation) {}

  void checkpoint(ThreadState seat) {
    HostProcess process = process();
    if (process.turn.shouldYield() && process.turn.yieldIfWanted(seat)) {
      baton.await(this);
    } else {
      baton.keep();
    }
    process.raisePending();
  }

  void suspend(ThreadState seat) {
    process().raisePending();
    if (process().kernels.passOn(this, seat)) {
      baton.await(this);
    }
    checkpoint(seat);
  }

  /** Breaks into blocking that the host knows nothing of. */
  void interruptThread() {
    Thread running = thread;
    if (running != null) {
      running.interrupt();
    }
  }
}
