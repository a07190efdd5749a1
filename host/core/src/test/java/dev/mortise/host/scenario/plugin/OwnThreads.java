package dev.mortise.host.scenario.plugin;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.OptionalApi;
import java.security.PrivilegedAction;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A plugin's executors. They start no thread until they are used, and end in {@code stop}. */
final class OwnThreads {
  /** How many writes wait for a flush, so that {@code stop} mostly finds some. */
  private static final int BATCH = 3;

  private final Account account;
  private final FunctionHandle journal;
  private final Queue<Thread> threads = new ConcurrentLinkedQueue<>();
  private final Queue<Long> unwritten = new ConcurrentLinkedQueue<>();
  private final ExecutorService pool = Executors.newCachedThreadPool(this::newThread);
  private final ExecutorService writer = Executors.newSingleThreadExecutor(this::newThread);

  OwnThreads(Account account, FunctionHandle journal) {
    this.account = account;
    this.journal = journal;
  }

  long fanOut(Supplier<Long> call) {
    return await(CompletableFuture.supplyAsync(call, pool));
  }

  /** Returns as soon as another thread holds a guard, under which that applies the effect. */
  void applyUnderGuard(long effect) {
    CompletableFuture<Long> held = new CompletableFuture<>();
    pool.execute(
        () -> {
          try (Guard guard = OptionalApi.holdUpgrades(account.context)) {
            held.complete(effect);
            Actions.park();
            account.apply(effect);
          } catch (RuntimeException e) {
            held.completeExceptionally(e);
          }
        });
    await(held);
  }

  void writeBehind(long effect) {
    if (journal == null) {
      return;
    }
    account.ledger.promise(effect, Ledger.Due.STOP);
    unwritten.add(effect);
    if (unwritten.size() >= BATCH) {
      writer.execute(() -> flush(false));
    }
  }

  /** A write that is refused, as by a host that is closing, stays for the flush in stop. */
  private void flush(boolean inStop) {
    for (Long effect = unwritten.peek(); effect != null; effect = unwritten.peek()) {
      long since = account.ledger.time();
      try {
        journal.call(account.context, Value.of(effect));
        unwritten.remove();
      } catch (PluginException e) {
        if (inStop || !account.ledger.wasDown(account.role.plugin(), since)) {
          account.ledger.wrong("a write-behind call failed (in stop: " + inStop + "): " + e);
        }
        return;
      }
    }
  }

  void stop() throws InterruptedException {
    if (!unwritten.isEmpty()) {
      writer.execute(() -> flush(true));
    }
    for (ExecutorService executor : List.of(writer, pool)) {
      executor.shutdown();
      if (!executor.awaitTermination(1, TimeUnit.MINUTES)) {
        throw new IllegalStateException("an executor does not end");
      }
    }
    for (Thread thread : threads) {
      thread.join();
    }
  }

  private static long await(CompletableFuture<Long> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof PluginException raised ? raised : e;
    }
  }

  /** On Java 17 a new thread keeps the class loaders of all callers, unless it is made this way. */
  @SuppressWarnings("removal")
  private Thread newThread(Runnable work) {
    PrivilegedAction<Thread> make = () -> new Thread(work, "scenario-" + account.name("executor"));
    Thread thread = java.security.AccessController.doPrivileged(make);
    thread.setContextClassLoader(OwnThreads.class.getClassLoader());
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }
}
