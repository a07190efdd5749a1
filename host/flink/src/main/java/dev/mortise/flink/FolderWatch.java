package dev.mortise.flink;

import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Decides when a mirror is updated and its host rescans. A change is taken once two looks in a row
 * have seen the same files. Not thread-safe.
 */
final class FolderWatch {
  /** A retry can make calls wait, so retries begin this far apart and then grow rarer. */
  private static final Duration FIRST_RETRY = Duration.ofSeconds(10);

  private static final int PATIENCE_IN_LOOKS = 30;

  private final HostSettings settings;
  private final Mirror mirror;
  private final BooleanSupplier rescan;
  private final Consumer<String> warnings;
  private Listing previous = Listing.EMPTY;
  private int restlessLooks;
  private String reported = "";

  /** The looks between the last rescan and the next if nothing changes; 0 if all was applied. */
  private long pause;

  private long looksSinceRescan;
  private boolean isRescanDue;

  /** Takes a rescan that returns whether it applied everything. */
  FolderWatch(
      HostSettings settings, Mirror mirror, BooleanSupplier rescan, Consumer<String> warnings) {
    this.settings = settings;
    this.mirror = mirror;
    this.rescan = rescan;
    this.warnings = warnings;
  }

  /**
   * Takes one look. Whatever goes wrong, the plugins go on serving and a later look tries again.
   */
  void look() {
    try {
      follow(Listing.of(settings));
    } catch (IOException | RuntimeException | Error e) {
      report(Mirror.unreadable(settings, e));
    }
  }

  /** Has the next look rescan, because a use that kept an upgrade out may have ended. */
  void rescanSoon() {
    isRescanDue = true;
  }

  /** Applies the folder at once. Returns false if it has not changed or cannot be read. */
  boolean catchUp() {
    try {
      if (!isRescanDue && mirror.holds(Listing.of(settings))) {
        return false;
      }
      mirror.catchUp();
    } catch (IOException e) {
      report(Mirror.unreadable(settings, e));
      return false;
    }
    pause = 0;
    apply();
    return true;
  }

  private void follow(Listing now) throws IOException {
    boolean isSettled = now.equals(previous);
    previous = now;
    if (!mirror.holds(now)) {
      if (!isSettled || !mirror.update(now)) {
        if (++restlessLooks == PATIENCE_IN_LOOKS) {
          report("its files keep changing; no change is applied until they hold still");
        }
        return;
      }
      pause = 0;
      isRescanDue = true;
    }
    restlessLooks = 0;
    // Only a rescan reads a file that an option refers to.
    if (isRescanDue || (pause == 0 ? settings.hasReferences() : ++looksSinceRescan >= pause)) {
      apply();
    } else if (pause == 0) {
      reported = "";
    }
  }

  private void apply() {
    boolean isApplied = false;
    try {
      isApplied = rescan.getAsBoolean();
      reported = "";
    } catch (RuntimeException e) {
      report(mirror.originalPaths(String.valueOf(e.getMessage())));
    }
    long first = 1 + FIRST_RETRY.dividedBy(settings.interval());
    if (isApplied) {
      pause = 0;
    } else {
      // A JAR that stays refused must not keep a changed secret out for ever longer.
      pause = pause == 0 || isRescanDue || settings.hasReferences() ? first : 2 * pause;
    }
    looksSinceRescan = 0;
    isRescanDue = false;
  }

  private void report(String problem) {
    if (!problem.equals(reported)) {
      reported = problem;
      warnings.accept(problem + "; the plugins that run go on serving");
    }
  }
}
