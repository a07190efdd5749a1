package dev.mortise.host.call;

import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Closes the gates of some plugins, and waits until no call is inside them. */
public final class Drain implements AutoCloseable {
  private static final long FIRST_WINDOW = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long POLL = TimeUnit.MICROSECONDS.toNanos(100);
  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(5);

  private final CallStacks stacks;
  private final Set<PluginScope> gated;
  private final Set<PluginScope> leaving;
  private @Nullable PluginScope obstructed;

  /**
   * Prepares a drain.
   *
   * @param leaving those of the gated plugins whose own processes are held still by other means
   */
  public Drain(CallStacks stacks, Collection<PluginScope> gated, Collection<PluginScope> leaving) {
    this.stacks = stacks;
    this.gated = new HashSet<>(gated);
    this.leaving = new HashSet<>(leaving);
  }

  /**
   * Returns a call that is still inside at the limit, or empty with the gates closed.
   *
   * <p>A call inside may be waiting for another thread that stands at a gate. So the gates open
   * briefly after each window, and each window is twice as long as the last.
   */
  public Optional<String> await(Duration limit) {
    long start = System.nanoTime();
    long total = TimeUnit.NANOSECONDS.convert(limit);
    for (long window = FIRST_WINDOW; ; window *= 2) {
      long end = Math.min(total, System.nanoTime() - start + window);
      for (PluginScope scope : gated) {
        scope.closeGate(leaving.contains(scope));
      }
      String inside = callInside();
      for (long poll = POLL;
          inside != null && System.nanoTime() - start < end;
          poll = Math.min(2 * poll, PAUSE)) {
        LockSupport.parkNanos(poll);
        inside = callInside();
      }
      if (inside == null || end == total) {
        return Optional.ofNullable(inside);
      }
      close();
      LockSupport.parkNanos(PAUSE);
    }
  }

  /** Returns the plugin in which {@link #await} last saw a call. */
  public @Nullable PluginScope obstructed() {
    return obstructed;
  }

  private @Nullable String callInside() {
    for (CallStack stack : stacks.all()) {
      long[] frames = stack.frames();
      if (leaving.contains(stacks.scopeOf(stack.owner()))) {
        continue;
      }
      for (long frame : frames) {
        if (gated.contains(stacks.scopeOf(frame))) {
          obstructed = stacks.scopeOf(frame);
          return stack.describeCaller()
              + " is still in "
              + String.join(" > ", stacks.chain(frames));
        }
      }
    }
    return null;
  }

  /** Opens the gates of the plugins that have not retired. */
  @Override
  public void close() {
    for (PluginScope scope : gated) {
      scope.reopenGate();
    }
  }
}
