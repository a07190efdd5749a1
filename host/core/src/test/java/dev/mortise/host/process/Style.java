package dev.mortise.host.process;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Kernel;
import java.util.function.BooleanSupplier;

/** Makes a kernel of either style from one script. */
public enum Style {
  BLOCKING,
  STEPPED;

  /**
   * Does some work with the last wait's result. Returns the next wait, or null for just a safe
   * point.
   */
  public interface Act {
    Awaitable<?> run(Context process, Object last) throws Exception;
  }

  public Kernel kernel(Context context, Act... acts) {
    return repeating(context, () -> false, acts);
  }

  /** Runs the script again and again, for as long as a condition holds at its end. */
  public Kernel repeating(Context context, BooleanSupplier again, Act... acts) {
    if (this == STEPPED) {
      return context.newSteppedKernel(process -> step(process, acts, 0, null, again));
    }
    return context.newKernel(
        process -> {
          Object last = null;
          do {
            for (Act act : acts) {
              Awaitable<?> wait = act.run(process, last);
              last = wait == null ? null : process.await(wait);
              process.checkpoint();
            }
          } while (again.getAsBoolean());
        });
  }

  private static Step step(
      Context process, Act[] acts, int index, Object last, BooleanSupplier again) throws Exception {
    if (index == acts.length && !again.getAsBoolean()) {
      return Step.done();
    }
    int now = index % acts.length;
    Awaitable<?> wait = acts[now].run(process, last);
    return wait == null
        ? Step.next(next -> step(next, acts, now + 1, null, again))
        : Step.await(wait, (next, result) -> step(next, acts, now + 1, result, again));
  }

  /** An act with no wait. */
  public static Act just(BlockingKernel work) {
    return (process, last) -> {
      work.run(process);
      return null;
    };
  }
}
