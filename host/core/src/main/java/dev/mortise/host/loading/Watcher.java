package dev.mortise.host.loading;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.settings.Limit;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Looks at the plugin files a few times a second, and acts on a change once it has held still for
 * one look. Unlike a {@code WatchService}, that also sees through links, on network file systems,
 * and into folders that do not exist yet.
 */
public final class Watcher implements AutoCloseable {
  private static final long PERIOD_MILLIS = 200;
  private static final int PATIENCE_IN_LOOKS = 25;

  private final Settings settings;
  private final HostThreads threads;
  private final Warnings warnings;
  private final ArchiveStore store;
  private final CountDownLatch closed = new CountDownLatch(1);
  private Map<Path, String> applied;
  private int restlessLooks;

  /** Takes the first look, which must come before the first scan. */
  public Watcher(Settings settings, HostThreads threads, Warnings warnings, ArchiveStore store) {
    this.settings = settings;
    this.threads = threads;
    this.warnings = warnings;
    this.store = store;
    this.applied = look();
    // These were read earlier, and may have changed since.
    applied.keySet().removeAll(settings.configFiles);
  }

  public void start(Runnable rescan, BooleanSupplier wasObstructed) {
    threads.start("watcher", () -> watch(rescan, wasObstructed));
  }

  private void watch(Runnable rescan, BooleanSupplier wasObstructed) {
    // A retry makes calls wait for up to the drain limit, so there is at least as long between two.
    long firstPause = 1 + settings.limit(Limit.DRAIN_MILLIS) / PERIOD_MILLIS;
    long pause = firstPause;
    long looksSinceRescan = 0;
    Map<Path, String> previous = applied;
    while (!Uninterruptibles.awaitUninterruptibly(closed, PERIOD_MILLIS, TimeUnit.MILLISECONDS)) {
      Map<Path, String> now = look();
      boolean isChanged = hasSettledChange(previous, now);
      if (isChanged || (++looksSinceRescan > pause && wasObstructed.getAsBoolean())) {
        pause = isChanged ? firstPause : 2 * pause;
        looksSinceRescan = 0;
        restlessLooks = 0;
        applied = now;
        apply(rescan);
      }
      previous = now;
    }
  }

  /**
   * Files that change together should arrive together, but one that never holds still must not
   * block the rest.
   */
  private boolean hasSettledChange(Map<Path, String> previous, Map<Path, String> now) {
    if (now.equals(previous)) {
      restlessLooks = 0;
      return !now.equals(applied);
    }
    return ++restlessLooks > PATIENCE_IN_LOOKS
        && Stream.concat(now.keySet().stream(), applied.keySet().stream())
            .anyMatch(
                file ->
                    Objects.equals(now.get(file), previous.get(file))
                        && !Objects.equals(now.get(file), applied.get(file)));
  }

  private void apply(Runnable rescan) {
    try {
      rescan.run();
    } catch (RuntimeException | Error e) {
      if (closed.getCount() > 0) {
        warnings.threw("reloading the plugins", e);
      }
    }
  }

  private Map<Path, String> look() {
    Map<Path, String> stamps = new HashMap<>();
    Set<Path> files = new HashSet<>(store.files());
    try {
      store.sources().forEach(source -> files.addAll(source.jars()));
    } catch (PluginException e) {
      stamps.put(Path.of(""), e.reason());
    }
    files.addAll(settings.configFiles);
    if (settings.lockFile != null) {
      files.add(settings.lockFile);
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
