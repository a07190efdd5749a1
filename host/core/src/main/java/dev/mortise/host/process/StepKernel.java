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
import org.jspecify.annotations.Nullable;

/** A stepped kernel. Between turns it is only these fields. */
final class StepKernel extends HostKernel implements Task {
  private @Nullable SteppedKernel next;

  private @Nullable Continuation<@Nullable Object> continuation;
  private @Nullable Continuation<PluginException> handler;

  StepKernel(PluginScope scope, SteppedKernel first) {
    super(scope);
    this.next = requireNonNull(first, "body");
  }

  @Override
  void resume(ThreadState seat) {
    begun = true;
    process().turn.lane().workers().execute(this, seat);
  }

  @Override
  void block(Blocker<?> waiting, ThreadState seat) {
    process().withdraw();
    checkCanBlock("wait for a timeout in model time");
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
  public void runOn(ThreadState seat) {
    HostProcess process = process();
    seat.enterKernel(this);
    PluginException failure = null;
    try {
      if (!runSteps(process, seat)) {
        return;
      }
    } catch (Termination e) {
      // The process knows how it is ending.
    } catch (Throwable thrown) {
      failure = Failures.of(thrown);
    }
    Thread.interrupted();
    seat.isFree = true;
    process.kernels.ended(this, failure);
  }

  /** Returns true when the kernel is done, and false when it has given up the turn. */
  private boolean runSteps(HostProcess process, ThreadState seat) throws Exception {
    Context context = scope.context();
    Step step = resumeStep(process, context);
    while (true) {
      handler = null;
      while (step instanceof Step.Handled handled) {
        handler = handler == null ? handled.handler() : within(handler, handled.handler());
        step = handled.step();
      }
      try {
        if (step instanceof Step.Await<?> await) {
          beginWait(await, process, seat);
          return false;
        }
        if (step instanceof Step.Next following) {
          if (leavesAt(following, process, seat)) {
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
  private void beginWait(Step.Await<?> await, HostProcess process, ThreadState seat) {
    if (continuation != await.continuation()) {
      continuation = (Continuation<@Nullable Object>) await.continuation();
    }
    Blocker<?> enlisted = process.enlist(await.awaitable());
    seat.isFree = true;
    process.turn.waitSoftly(enlisted, seat);
  }

  private boolean leavesAt(Step.Next following, HostProcess process, ThreadState seat) {
    next = following.kernel();
    seat.isFree = true;
    if (following.suspends() && process.kernels.passOn(this, seat)) {
      return true;
    }
    if (process.turn.shouldYield() && process.turn.yieldIfWanted(seat)) {
      return true;
    }
    seat.isFree = false;
    if (process.turn.lane().workers().hasBacklog()) {
      resume(seat);
      return true;
    }
    return false;
  }

  @SuppressWarnings(
      "NullAway") // It does not see that the continuation's type argument is nullable.
  private Step resumeStep(HostProcess process, Context context) throws Exception {
    Blocker<?> ended = process.unfinishedWait();
    Object result = null;
    try {
      if (ended == null) {
        process.raisePending();
      } else {
        result = process.finish(ended);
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
