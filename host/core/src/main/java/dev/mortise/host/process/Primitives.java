package dev.mortise.host.process;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.SharedLock;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.FairLock;
import dev.mortise.host.wait.NotificationWait;
import dev.mortise.host.wait.Sleep;
import dev.mortise.host.wait.Waitable;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Makes kernels, locks and waits. These methods stand apart from {@link Processes} because the JVM
 * loads what they return as soon as it verifies their class.
 */
public final class Primitives {
  private Primitives() {}

  public static Kernel newKernel(PluginScope scope, BlockingKernel body) {
    return new ThreadKernel(scope, body);
  }

  public static Kernel newSteppedKernel(PluginScope scope, SteppedKernel body) {
    return new StepKernel(scope, body);
  }

  public static SharedLock newSharedLock() {
    return new FairLock();
  }

  /** Makes the future of a submitted call, or of a submitted wait. */
  public static <T> Submission<T> newSubmission(Processes processes, boolean isWait) {
    return new Submission<>(processes::runAside, isWait);
  }

  public static Awaitable<Long> delay(Duration duration) {
    long nanos = Blocker.nanos(duration);
    return (Waitable<Long>) waiter -> new Sleep(waiter, nanos);
  }

  public static Awaitable<Boolean> notification(long nanos) {
    return (Waitable<Boolean>) waiter -> new NotificationWait(waiter, nanos);
  }

  public static <T extends @Nullable Object> Awaitable<T> offload(
      Processes processes, PluginScope scope, Callable<T> work) {
    return (Waitable<T>) waiter -> new Offload<>(waiter, scope, work, processes.helpers());
  }
}
