package dev.mortise.host.upgrade;

import static dev.mortise.host.process.Futures.result;

import dev.mortise.api.Context;
import dev.mortise.api.process.Awaitable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** A place where code stands until the test lets it go on. */
final class Pause {
  private final CompletableFuture<Boolean> reached = new CompletableFuture<>();
  private final CountDownLatch released = new CountDownLatch(1);

  /** Blocks the thread, which is no safe point. */
  boolean block() throws InterruptedException {
    reached.complete(true);
    released.await();
    return true;
  }

  /** Describes the pause as offloaded work. */
  Awaitable<Boolean> offloaded(Context context) {
    return context.offload(this::block);
  }

  void awaitReached() {
    result(reached);
  }

  void release() {
    released.countDown();
  }
}
