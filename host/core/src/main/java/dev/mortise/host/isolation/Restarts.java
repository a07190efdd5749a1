package dev.mortise.host.isolation;

import com.google.common.math.LongMath;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.Health;
import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.WaitForOtherJvm;
import dev.mortise.host.loading.Linkage;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Knows which child serves a plugin, and starts another when that one crashes. This object's
 * monitor guards the state, and is what calls wait on.
 */
final class Restarts {
  /** How many crashes, with no good call between them, make the plugin FAILED. */
  private static final int MAX_CRASHES = 5;

  private static final long FIRST_DELAY_MILLIS = 20;
  private static final int DELAY_FACTOR = 4;

  /** A child that has served this long was a good one, even if nobody called it. */
  private static final Duration LONG_LIFE = Duration.ofMinutes(1);

  /** A restart that has waited this long for its guard is held up by an upgrade. */
  private static final long HELD_UP_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final Health RESTARTING = Health.down("it is restarting");

  /** Takes a new child through the plugin's callbacks. */
  interface Start {
    void run(ChildJvm jvm) throws Exception;
  }

  private final Instance instance;
  private final Children.Parts host;
  private final Function<ChildJvm.Owner, ChildJvm> launcher;
  private final Start start;

  /** The newest child, which may still be starting, or may have ended. */
  @GuardedBy("this")
  private @Nullable ChildJvm newest;

  /**
   * Whether a crash is followed by a restart: from the plugin's {@code start} to its {@code stop}.
   */
  @GuardedBy("this")
  private boolean isEnabled;

  @GuardedBy("this")
  private boolean isRestarting;

  @GuardedBy("this")
  private boolean hasEnded;

  @GuardedBy("this")
  private @Nullable String whyGivenUp;

  @GuardedBy("this")
  private long servesSince;

  /** The newest child while it takes calls. Written under the monitor. */
  private volatile @Nullable ChildJvm open;

  /** When the restart began to wait for its guard; null unless it does. */
  private volatile @Nullable Long awaitsGuardSince;

  /** Since the last good call. */
  private final AtomicInteger crashes = new AtomicInteger();

  Restarts(
      Instance instance,
      Children.Parts host,
      Function<ChildJvm.Owner, ChildJvm> launcher,
      Start start) {
    this.instance = instance;
    this.host = host;
    this.launcher = launcher;
    this.start = start;
  }

  /** Starts a child. Unless it is for a restart, it takes calls at once. */
  ChildJvm launch() {
    ChildJvm jvm = launcher.apply(this::ended);
    synchronized (this) {
      if (!hasEnded) {
        newest = jvm;
        open = isRestarting || jvm.hasEnded() ? null : jvm;
        return jvm;
      }
    }
    jvm.end();
    throw instance.scope().gone();
  }

  /** Has crashes followed by restarts. Raises FAILURE if one has come first. */
  synchronized void enable() {
    if (open == null) {
      throw whyClosed();
    }
    isEnabled = true;
    servesSince = System.nanoTime();
  }

  synchronized void disable() {
    isEnabled = false;
    notifyAll();
  }

  /** Ends the child for good. */
  void end() {
    ChildJvm last;
    synchronized (this) {
      hasEnded = true;
      disable();
      last = newest;
    }
    if (last != null) {
      last.end();
    }
  }

  /** Returns the child that takes calls now. */
  Optional<ChildJvm> current() {
    return Optional.ofNullable(open);
  }

  void callSucceeded(ChildJvm jvm) {
    if (crashes.get() != 0 && jvm == open) {
      crashes.set(0);
    }
  }

  /**
   * Returns the child that takes calls, waiting for a restart. Raises FAILURE if none will come.
   */
  ChildJvm serving() {
    ChildJvm jvm = open;
    return jvm != null ? jvm : awaitRestart();
  }

  private ChildJvm awaitRestart() {
    Duration limit = host.settings().time(Limit.LIFECYCLE_MILLIS);
    long end = System.nanoTime() + TimeUnit.NANOSECONDS.convert(limit);
    while (true) {
      synchronized (this) {
        // What a new child's own callbacks call cannot wait for them to end.
        ChildJvm jvm = newest != null && newest.isPaired() && !newest.hasEnded() ? newest : open;
        if (jvm != null) {
          return jvm;
        }
        if (!isRestarting || !isEnabled) {
          throw whyClosed();
        }
      }
      if (System.nanoTime() - end > 0) {
        throw new PluginException(
            ChildJvm.pastLimit(
                "the restart of plugin " + instance.name(), limit, "lifecycleMillis"));
      }
      boolean isInLifecycle = host.processes().stacks().current().isInLifecycle();
      Long since = awaitsGuardSince;
      if (isInLifecycle && since != null && System.nanoTime() - since > HELD_UP_NANOS) {
        throw new PluginException(
            "plugin "
                + instance.name()
                + " has crashed, and cannot restart during its own upgrade; try again");
      }
      long until = isInLifecycle ? System.nanoTime() + HELD_UP_NANOS / 4 : end;
      try {
        if (!host.processes().awaitAside(instance.scope(), () -> awaitChange(until))) {
          awaitChange(until);
        }
      } catch (InterruptedException e) {
        throw Failures.of(e);
      }
    }
  }

  private synchronized boolean awaitChange(long end) throws InterruptedException {
    LockSupport.setCurrentBlocker(WaitForOtherJvm.BLOCKER);
    try {
      while (isRestarting && isEnabled && end - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
      }
      return true;
    } finally {
      LockSupport.setCurrentBlocker(null);
    }
  }

  @GuardedBy("this")
  private PluginException whyClosed() {
    if (whyGivenUp != null) {
      return new PluginException("plugin " + instance.name() + " has failed: " + whyGivenUp);
    }
    return newest != null && newest.hasEnded() ? newest.failure() : instance.scope().gone();
  }

  /** Until the restart is over, a run must not seem to have ended with the child's processes. */
  private Runnable ended(ChildJvm jvm, boolean wasAskedTo) {
    synchronized (this) {
      boolean served = open == jvm;
      open = served ? null : open;
      if (!served || wasAskedTo || !isEnabled) {
        return () -> {};
      }
      isRestarting = true;
      if (System.nanoTime() - servesSince > LONG_LIFE.toNanos()) {
        crashes.set(0);
      }
    }
    Runnable letRunEnd = host.processes().runs().keepGoing();
    return () -> {
      try {
        restart("its JVM " + jvm.cause());
      } finally {
        letRunEnd.run();
      }
    };
  }

  private void restart(String firstCause) {
    String cause = firstCause;
    for (int count = crashes.incrementAndGet();
        count < MAX_CRASHES;
        count = crashes.incrementAndGet()) {
      long delay = FIRST_DELAY_MILLIS * LongMath.pow(DELAY_FACTOR, count - 1);
      host.warnings()
          .warn(
              instance.label()
                  + " restarts in "
                  + delay
                  + " ms, without its state, because "
                  + cause,
              null);
      instance.scope().setProcessFailure("it was restarted, because " + cause);
      instance.context().reportHealth(RESTARTING);
      if (!backOff(delay)) {
        return;
      }
      try {
        startUnderGuard();
        return;
      } catch (Throwable thrown) {
        cause = "its restart failed: " + Linkage.explain(thrown);
      }
      if (instance.scope().isRetired()) {
        disable();
        return;
      }
    }
    giveUp(
        "it has crashed "
            + MAX_CRASHES
            + " times with no good call between, and enable tries again; the last time, "
            + cause);
  }

  /** Returns false if the plugin is being stopped. */
  private synchronized boolean backOff(long millis) {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    try {
      while (isEnabled && end - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
      }
    } catch (InterruptedException e) {
      // The delay is only shorter.
    }
    return isEnabled;
  }

  private void startUnderGuard() throws Exception {
    Admissions processes = new Admissions();
    try (Guard againstUpgrades = awaitGuard()) {
      // The guard may have waited for a change that has disabled the plugin.
      if (instance.scope().isRetired()) {
        throw instance.scope().gone();
      }
      instance.context().forgetEarlierJvm();
      ChildJvm jvm = launch();
      host.processes().collectInto(processes);
      try {
        start.run(jvm);
        instance.context().withdrawHealth(RESTARTING);
        openTo(jvm);
      } catch (Throwable thrown) {
        jvm.end();
        throw thrown;
      } finally {
        host.processes().collectInto(null);
        // Those of a child that has ended fail in their first turn.
        processes.admit();
      }
    }
  }

  private Guard awaitGuard() {
    awaitsGuardSince = System.nanoTime();
    try {
      return instance.scope().openSection();
    } finally {
      awaitsGuardSince = null;
    }
  }

  private synchronized void openTo(ChildJvm jvm) {
    if (jvm.hasEnded()) {
      throw jvm.failure();
    }
    open = jvm;
    isRestarting = false;
    servesSince = System.nanoTime();
    notifyAll();
  }

  /** The plugin is FAILED only once the waiting calls have ended. Until then it is DOWN. */
  private void giveUp(String reason) {
    instance.context().reportHealth(Health.down(reason));
    synchronized (this) {
      whyGivenUp = reason;
      disable();
    }
    host.giveUp().accept(instance, reason);
  }
}
