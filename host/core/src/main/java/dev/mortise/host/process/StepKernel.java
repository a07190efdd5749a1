package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Continuation;
import dev.mortise.api.Step;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import dev.mortise.host.wait.Blocker;
import org.jspecify.annotations.Nullable;

/** A stepped kernel. Between turns it is only these fields. */
final class StepKernel extends HostKernel implements ThreadState.Task {
  private @Nullable SteppedKernel next;

  private @Nullable Continuation<@Nullable Object> continuation;
  private @Nullable Continuation<PluginException> handler;

  /** The worker that ran it last. */
  private @Nullable ThreadState runner;

  /** Set while the host, for an upgrade, has parked that worker in the middle of a step. */
  private volatile @Nullable ThreadHandoff parked;

  StepKernel(PluginScope scope, SteppedKernel first) {
    super(scope);
    this.next = requireNonNull(first, "body");
  }

  @Override
  void goOn(ThreadState caller) {
    ThreadHandoff handoff = parked;
    if (handoff == null) {
      process().scheduling().runtime().workers().execute(this, caller);
    } else if (caller.held() == null) {
      handoff.pass();
    } else {
      caller.defer(handoff::pass);
    }
  }

  @Override
  boolean hasOwnThread() {
    return parked != null;
  }

  @Override
  @Nullable ThreadState thread() {
    ThreadState last = runner;
    return last != null && last.kernel() == this ? last : null;
  }

  @Override
  void block(Blocker<?> blocker, ThreadState thread) {
    ThreadHandoff handoff = new ThreadHandoff(false);
    parked = handoff;
    ((Workers) requireNonNull(thread.pool())).replace(thread);
    process().scheduling().waitSoftly(blocker, thread);
    handoff.await(this);
    parked = null;
  }

  @Override
  void checkCanBlock(String operation) {
    throw new PluginException(
        process()
            + " is in a stepped kernel, which cannot "
            + operation
            + " inside a step; return a Step that does, or use a blocking kernel");
  }

  @Override
  public void runOn(ThreadState thread) {
    HostProcess process = process();
    if (runner != thread) {
      runner = thread;
    }
    thread.enterKernel(this);
    PluginException failure = null;
    try {
      if (!runSteps(process, thread)) {
        return;
      }
    } catch (Termination e) {
      // The process knows how it is ending.
    } catch (Throwable thrown) {
      failure = Failures.of(thrown);
    }
    Thread.interrupted();
    thread.setFree(true);
    process.kernels().ended(this, failure);
  }

  /** Returns true when the kernel is done, and false when it has given up the turn. */
  private boolean runSteps(HostProcess process, ThreadState thread) throws Exception {
    Context context = scope().context();
    Blocker<?> ended = process.currentWait();
    Step step = resumeStep(process, context);
    while (true) {
      handler = null;
      while (step instanceof Step.Handled handled) {
        handler = handler == null ? handled.handler() : within(handler, handled.handler());
        step = handled.step();
      }
      try {
        if (step instanceof Step.Await<?> await) {
          beginWait(await, ended, process, thread);
          return false;
        }
        if (step instanceof Step.Next following) {
          if (leavesAt(following, process, thread)) {
            return false;
          }
        } else {
          requireNonNull(step, "a step returned null; return Step.done() to end");
          process.raisePending();
          return true;
        }
      } catch (PluginException e) {
        step = handle(e, context);
        continue;
      }
      step = resumeStep(process, context);
    }
  }

  @SuppressWarnings("unchecked") // Step.Await ties the continuation to the wait.
  private void beginWait(
      Step.Await<?> await, @Nullable Blocker<?> ended, HostProcess process, ThreadState thread) {
    if (continuation != await.continuation()) {
      continuation = (Continuation<@Nullable Object>) await.continuation();
    }
    Blocker<?> enlisted = process.enlist(await.awaitable(), true, ended, thread);
    thread.setFree(true);
    process.scheduling().waitSoftly(enlisted, thread);
  }

  private boolean leavesAt(Step.Next following, HostProcess process, ThreadState thread) {
    next = following.kernel();
    process.scheduling().runtime().lock.tellIfPutOff(thread);
    process.pause(thread);
    thread.setFree(true);
    if (following.suspends() && process.kernels().passOn(this, thread)) {
      return true;
    }
    if (process.scheduling().shouldYield() && process.scheduling().yieldIfWanted(thread)) {
      return true;
    }
    thread.setFree(false);
    if (process.scheduling().runtime().workers().hasBacklog()) {
      resume(thread);
      return true;
    }
    return false;
  }

  @SuppressWarnings(
      "NullAway") // It does not see that the continuation's type argument is nullable.
  private Step resumeStep(HostProcess process, Context context) throws Exception {
    Blocker<?> ended = process.currentWait();
    Object result = null;
    try {
      if (ended == null) {
        process.raisePending();
      } else {
        result = process.finish(ended, requireNonNull(runner));
      }
    } catch (PluginException e) {
      return handle(e, context);
    }
    return ended == null
        ? requireNonNull(next).step(context)
        : requireNonNull(continuation).resume(context, result);
  }

  private static Continuation<PluginException> within(
      Continuation<PluginException> outer, Continuation<PluginException> inner) {
    return (context, interruption) -> {
      try {
        return inner.resume(context, interruption);
      } catch (PluginException again) {
        return outer.resume(context, again);
      }
    };
  }

  private Step handle(PluginException interruption, Context context) throws Exception {
    if (handler == null) {
      throw interruption;
    }
    return handler.resume(context, interruption);
  }
}
