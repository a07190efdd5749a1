package dev.mortise.api;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.value.PluginException;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link SteppedKernel} does next: end, go on, or wait for something. This one counts down,
 * once a second:
 *
 * <pre>{@code
 * Step count(Context process, int left) {
 *   System.out.println(left);
 *   return left == 0
 *       ? Step.done()
 *       : Step.await(process.delay(Duration.ofSeconds(1)), (next, time) -> count(next, left - 1));
 * }
 * }</pre>
 *
 * <p>Start it with {@code context.spawnStepped("count", process -> count(process, 3))}. A step is
 * immutable, so one can be kept and returned many times. Later releases may add subtypes.
 */
public sealed interface Step {
  /** Ends the kernel. */
  static Step done() {
    return Done.INSTANCE;
  }

  /** Goes on with another step. The scheduler may run other processes first. */
  static Step next(SteppedKernel next) {
    return new Next(next, false);
  }

  /** Lets the sequencer choose again, and goes on when it has chosen this kernel. */
  static Step suspendKernel(SteppedKernel next) {
    return new Next(next, true);
  }

  /** Waits while other processes run, and then goes on with the result. */
  static <T extends @Nullable Object> Step await(Awaitable<T> awaitable, Continuation<T> next) {
    return new Await<>(awaitable, next);
  }

  /**
   * Adds the stepped form of a {@code catch} block. The handler runs if this step's wait fails, or
   * if an interruption has been sent to the process. It does not cover the code of the next step.
   * If a handler throws, the handler that was added after it runs.
   */
  default Step orElse(Continuation<PluginException> handler) {
    return new Handled(this, handler);
  }

  /** The form of {@link #done}, for the host to read. */
  enum Done implements Step {
    /** The only one. */
    INSTANCE
  }

  /**
   * The form of {@link Step#next} and {@link Step#suspendKernel}, for the host to read.
   *
   * @param kernel the next step
   * @param suspends whether the sequencer chooses again
   */
  record Next(SteppedKernel kernel, boolean suspends) implements Step {}

  /**
   * The form of {@link Step#await}, for the host to read.
   *
   * @param <T> what the wait gives
   * @param awaitable the wait
   * @param continuation the next step
   */
  record Await<T extends @Nullable Object>(Awaitable<T> awaitable, Continuation<T> continuation)
      implements Step {}

  /**
   * The form of {@link Step#orElse}, for the host to read.
   *
   * @param step the step that is covered
   * @param handler the next step after an interruption
   */
  record Handled(Step step, Continuation<PluginException> handler) implements Step {}
}
