package dev.mortise.api;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.value.PluginException;
import org.jspecify.annotations.Nullable;

/**
 * What a stepped kernel does next. A step is immutable, so one can be kept and returned many times.
 * Later releases may add forms.
 */
public sealed interface Step {
  /** Ends the kernel. */
  static Step done() {
    return Done.INSTANCE;
  }

  /** Goes on after a safe point, keeping the turn unless the scheduler wants it. */
  static Step next(SteppedKernel next) {
    return new Next(next, false);
  }

  /** Lets the sequencer choose again, and goes on when it has chosen this kernel. */
  static Step suspendKernel(SteppedKernel next) {
    return new Next(next, true);
  }

  /** Waits softly, then goes on with the result. */
  static <T extends @Nullable Object> Step await(Awaitable<T> awaitable, Continuation<T> next) {
    return new Await<>(awaitable, next);
  }

  /**
   * Handles an interruption that acts at this step's safe point, or that its wait raises, where a
   * blocking kernel would use {@code catch}. It does not cover the code of the following step. What
   * one handler raises goes to a handler that was added after it.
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
