package dev.mortise.host.process;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.base.Throwables;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;

/** Waits for futures so that a hang fails the test. */
public final class Futures {
  private Futures() {}

  /** Returns a future's result, or throws its failure as it is. */
  public static <T> T result(Future<T> future) {
    try {
      return future.get(30, SECONDS);
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(e.getCause());
      throw new AssertionError(e);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError("the future has no result", e);
    }
  }
}
