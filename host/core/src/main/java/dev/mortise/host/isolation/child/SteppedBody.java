package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Continuation;
import dev.mortise.api.Step;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Request;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The code of a stepped kernel between two steps. The host runs the kernel, and so asks for one
 * step at a time.
 */
final class SteppedBody {
  private Continuation<@Nullable Object> next;

  /** The handlers of the last step, innermost first. */
  private final Deque<Continuation<PluginException>> handlers = new ArrayDeque<>();

  SteppedBody(SteppedKernel first) {
    next = continuing(requireNonNull(first, "body"));
  }

  private static Continuation<@Nullable Object> continuing(SteppedKernel kernel) {
    return (context, unused) -> kernel.step(context);
  }

  /**
   * Runs a step, and returns how it ended: the kind, whether it has a handler, and what it waits
   * for.
   */
  synchronized List<@Nullable Object> advance(
      Context context, @Nullable Object ofWait, @Nullable PluginException raised) throws Exception {
    Step step = raised != null ? handle(context, raised) : resume(context, ofWait);
    handlers.clear();
    while (step instanceof Step.Handled handled) {
      handlers.push(handled.handler());
      step = handled.step();
    }
    if (step instanceof Step.Await<?> await) {
      next = continuationOf(await);
      return Fields.listOf(Request.StepKind.AWAIT, !handlers.isEmpty(), await.awaitable());
    }
    if (step instanceof Step.Next following) {
      next = continuing(following.kernel());
      return Fields.listOf(
          following.suspends() ? Request.StepKind.SUSPEND : Request.StepKind.NEXT,
          !handlers.isEmpty());
    }
    requireNonNull(step, "a step returned null; return Step.done() to end");
    return Fields.listOf(Request.StepKind.DONE, !handlers.isEmpty());
  }

  @SuppressWarnings("unchecked") // Step.Await ties the continuation to the wait.
  private static Continuation<@Nullable Object> continuationOf(Step.Await<?> await) {
    return (Continuation<@Nullable Object>) await.continuation();
  }

  @SuppressWarnings(
      "NullAway") // It does not see that the continuation's type argument is nullable.
  private Step resume(Context context, @Nullable Object ofWait) throws Exception {
    Object result;
    try {
      result = WorkOutcome.take(ofWait);
    } catch (PluginException e) {
      return handle(context, e);
    }
    return next.resume(context, result);
  }

  private Step handle(Context context, PluginException raised) throws Exception {
    PluginException last = raised;
    for (Continuation<PluginException> handler : handlers) {
      try {
        return handler.resume(context, last);
      } catch (PluginException again) {
        last = again;
      }
    }
    throw last;
  }
}
