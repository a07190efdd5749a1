package dev.mortise.bench;

import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import dev.mortise.bench.start.Mortise0000;
import dev.mortise.host.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Upgrades a trivial plugin again and again, while another thread calls it without a break. */
final class Upgrades {
  /** A figure for each upgrade, in nanoseconds. */
  record Times(Series longestCall, Series rescan) {}

  private final Path folder = Jars.WORK.resolve("upgrades");
  private final AtomicLong longest = new AtomicLong();
  private final AtomicLong calls = new AtomicLong();
  private volatile boolean isOver;

  private Upgrades() {}

  static Times measure(int warmUps, int upgrades) throws IOException {
    return new Upgrades().run(warmUps, upgrades);
  }

  private Times run(int warmUps, int upgrades) throws IOException {
    Times times = new Times(new Series(), new Series());
    publish(-1);
    try (Host host = Host.builder().pluginFolder(folder).start()) {
      FunctionHandle greet = host.use("p0000.greet", "STR -> STR");
      CompletableFuture<Void> caller = CompletableFuture.runAsync(() -> call(host, greet));
      for (int edition = 0; edition < warmUps + upgrades; edition++) {
        publish(edition);
        awaitCalls(caller);
        longest.set(0);
        long start = System.nanoTime();
        if (host.rescan().isEmpty()) {
          throw new IllegalStateException("the rescan changed nothing");
        }
        long rescan = System.nanoTime() - start;
        awaitCalls(caller);
        if (edition >= warmUps) {
          times.longestCall().add((double) longest.get());
          times.rescan().add((double) rescan);
        }
      }
      isOver = true;
      caller.join();
    }
    return times;
  }

  private void call(Host host, FunctionHandle greet) {
    Value name = Value.of("Ada");
    while (!isOver) {
      long start = System.nanoTime();
      greet.call(host, name);
      longest.accumulateAndGet(System.nanoTime() - start, Math::max);
      calls.incrementAndGet();
    }
  }

  /** Waits until the call that is under way has been counted. */
  private void awaitCalls(CompletableFuture<Void> caller) {
    long seen = calls.get();
    while (calls.get() < seen + 2 && !caller.isDone()) {
      Thread.onSpinWait();
    }
  }

  private void publish(int edition) throws IOException {
    Path draft = Jars.WORK.resolve("draft.jar");
    Jars.write(
        draft,
        Mortise0000.class,
        "",
        Map.of("Edition", Integer.toString(edition)),
        "META-INF/services/" + Plugin.class.getName());
    Files.createDirectories(folder);
    Files.move(draft, folder.resolve("plugin.jar"), StandardCopyOption.REPLACE_EXISTING);
  }
}
