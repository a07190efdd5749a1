package dev.mortise.host.isolation.child;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The result of offloaded work, or what it threw. Only a reference to it goes through the host. */
final class WorkOutcome {
  private @Nullable Object result;
  private @Nullable PluginException failure;

  private WorkOutcome() {}

  static WorkOutcome of(Callable<?> work) {
    WorkOutcome outcome = new WorkOutcome();
    try {
      outcome.result = work.call();
    } catch (Throwable thrown) {
      outcome.failure = Failures.of(thrown);
    }
    return outcome;
  }

  /**
   * Returns a wait's result. The outcome lets go of it, since the host may keep the outcome for
   * long.
   */
  static @Nullable Object take(@Nullable Object ofWait) {
    if (!(ofWait instanceof WorkOutcome outcome)) {
      return ofWait;
    }
    if (outcome.failure != null) {
      throw outcome.failure;
    }
    Object taken = outcome.result;
    outcome.result = null;
    return taken;
  }
}
