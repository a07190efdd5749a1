package dev.mortise.host.lifecycle;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.host.loading.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Looks at the plugin files a few times a second, and acts on a change once it has held still for
 * one look. Unlike a {@code WatchService}, that also sees through links, on network file systems,
 * and into folders that do not exist yet.
 */
final class Watcher implements AutoCloseable {
  private static final long PERIOD_MILLIS = 200;

  private final Services services;
  private final Shelf shelf;
  private final CountDownLatch closed = new CountDownLatch(1);
  private Map<Path, String> applied;

  /** Takes the first look, which must come before the first scan. */
  Watcher(Services services, Shelf shelf) {
    this.services = services;
    this.shelf = shelf;
    this.applied = look();
  }

  void start(Runnable rescan) {
    services.threads.start("watcher", () -> watch(rescan));
  }

  private void watch(Runnable rescan) {
    Map<Path, String> previous = applied;
    while (!Uninterruptibles.awaitUninterruptibly(closed, PERIOD_MILLIS, TimeUnit.MILLISECONDS)) {
      Map<Path, String> now = look();
      if (now.equals(previous) && !now.equals(applied)) {
        applied = now;
        try {
          rescan.run();
        } catch (RuntimeException e) {
          if (closed.getCount() > 0) {
            services.warnings.threw("reloading the plugins", e);
          }
        }
      }
      previous = now;
    }
  }

  private Map<Path, String> look() {
    Map<Path, String> stamps = new HashMap<>();
    Set<Path> files = new HashSet<>(shelf.files());
    for (Path folder : services.settings.folders) {
      try {
        Source.scan(folder).forEach(source -> files.addAll(source.jars()));
      } catch (IOException e) {
        stamps.put(folder, e.toString());
      }
    }
    if (services.settings.lockFile != null) {
      files.add(services.settings.lockFile);
    }
    files.forEach(file -> stamps.put(file, Source.stamp(file)));
    stamps.values().removeIf(Source.ABSENT::equals);
    return stamps;
  }

  @Override
  public void close() {
    closed.countDown();
  }
}
