package dev.mortise.host.value;

import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import org.jspecify.annotations.Nullable;

/**
 * Deletes structures that have become unreachable. Unlike a {@code Cleaner}, its thread starts when
 * first needed and ends when the host closes.
 */
public final class Reaper implements AutoCloseable {
  /** What is left of a structure. */
  abstract static class Remains extends PhantomReference<Structure> {
    Remains(Structure structure, Reaper reaper) {
      super(structure, reaper.queue());
    }

    abstract void delete();
  }

  private final ReferenceQueue<Structure> queue = new ReferenceQueue<>();
  private final HostThreads threads;
  private final Warnings warnings;
  private @Nullable Thread thread;
  private volatile boolean closed;

  public Reaper(HostThreads threads, Warnings warnings) {
    this.threads = threads;
    this.warnings = warnings;
  }

  Warnings warnings() {
    return warnings;
  }

  private synchronized ReferenceQueue<Structure> queue() {
    if (thread == null && !closed) {
      thread = threads.start("structures", this::reap);
    }
    return queue;
  }

  private void reap() {
    while (!closed) {
      try {
        ((Remains) queue.remove()).delete();
      } catch (PluginException e) {
        warnings.threw("deleting an unreachable structure", e);
      } catch (InterruptedException e) {
        // Only close ends this thread, and the loop looks at that.
      }
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (thread != null) {
      thread.interrupt();
    }
  }
}
