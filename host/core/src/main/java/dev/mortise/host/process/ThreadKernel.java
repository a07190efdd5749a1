package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import dev.mortise.host.wait.Blocker;
import org.jspecify.annotations.Nullable;

/** A blocking kernel. Its thread starts with its first turn, and is parked between turns. */
final class ThreadKernel extends HostKernel {
  private final BlockingKernel body;
  private final Runnable wake = this::wake;

  /** Both are null until its thread runs. */
  private volatile @Nullable ThreadHandoff handoff;

  private volatile @Nullable ThreadState thread;

  ThreadKernel(PluginScope scope, BlockingKernel body) {
    super(scope);
    this.body = requireNonNull(body, "body");
  }

  @Override
  void goOn(ThreadState caller) {
    if (caller.held() == null) {
      wake();
    } else {
      caller.defer(wake);
    }
  }

  private void wake() {
    ThreadHandoff parked = handoff;
    if (parked == null) {
      start();
    } else {
      parked.pass();
    }
  }

  private void start() {
    HostThreads threads = process().threads();
    boolean virtual = threads.prefersVirtual();
    try {
      threads.createForKernel("process-" + process().name(), virtual, () -> run(virtual)).start();
    } catch (OutOfMemoryError e) {
      process()
          .kernels()
          .ended(
              this,
              new PluginException(
                  "no thread can be started for it; use stepped kernels, or Java 21 or later", e));
    }
  }

  private void run(boolean virtual) {
    HostProcess process = process();
    ThreadState own = ThreadState.current(scope().stacks());
    handoff = new ThreadHandoff(virtual);
    thread = own;
    own.enterKernel(this);
    PluginException failure = null;
    try {
      process.raisePending();
      body.run(scope().context());
    } catch (Termination e) {
      // The process knows how it is ending.
    } catch (Throwable thrown) {
      failure = Failures.of(thrown);
    }
    thread = null;
    Thread.interrupted();
    process.kernels().ended(this, failure);
    own.leaveKernel();
    scope().stacks().forgetCurrent();
  }

  @Override
  boolean hasOwnThread() {
    return hasBegun();
  }

  @Override
  @Nullable ThreadState thread() {
    return thread;
  }

  @Override
  void block(Blocker<?> blocker, ThreadState own) {
    process().scheduling().waitSoftly(blocker, own);
    awaitTurn();
  }

  private void awaitTurn() {
    requireNonNull(handoff).await(this);
  }

  @Override
  void checkCanBlock(String operation) {}

  void checkpoint(ThreadState own) {
    HostProcess process = process();
    process.pause(own);
    if (process.scheduling().shouldYield() && yieldIfWanted(own)) {
      awaitTurn();
    } else {
      requireNonNull(handoff).keep();
    }
    process.raisePending();
  }

  private boolean yieldIfWanted(ThreadState own) {
    own.checkStack();
    return process().scheduling().yieldIfWanted(own);
  }

  /** Stands still before a call, if an upgrade stops the process there. Returns whether it did. */
  boolean stopBeforeCall(ThreadState own) {
    if (!process().scheduling().yieldBeforeCall(own)) {
      return false;
    }
    awaitTurn();
    process().raiseTermination();
    return true;
  }

  void suspend(ThreadState own) {
    process().raisePending();
    if (process().kernels().passOn(this, own)) {
      awaitTurn();
    }
    checkpoint(own);
  }
}
