package dev.mortise.host.wait;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A read/write lock that serves its waiters in order. */
public final class FairLock implements SharedLock {
  @GuardedBy("this")
  private final WaitLine<Request> line = new WaitLine<>();

  @GuardedBy("this")
  private final Map<Waiter, Integer> readers = new LinkedHashMap<>();

  @GuardedBy("this")
  private @Nullable Waiter writer;

  @GuardedBy("this")
  private int writes;

  @Override
  public Awaitable<Guard> read() {
    return (Waitable<Guard>) process -> new Request(process, false);
  }

  @Override
  public Awaitable<Guard> write() {
    return (Waitable<Guard>) process -> new Request(process, true);
  }

  @Override
  public String toString() {
    return "read/write lock";
  }

  private synchronized boolean add(Request request, Waiter process) {
    boolean reads = readers.containsKey(process);
    if (request.exclusive && reads && writer != process) {
      throw new PluginException(
          process + " holds the lock to read, and would wait for itself to write");
    }
    if (writer == process || reads || (line.peek() == null && isFreeFor(request))) {
      grant(request);
      return true;
    }
    line.add(request);
    return false;
  }

  @GuardedBy("this")
  private void grant(Request request) {
    if (request.exclusive) {
      writer = request.waiter();
      writes++;
    } else {
      readers.merge(request.waiter(), 1, Integer::sum);
    }
  }

  private synchronized boolean isHeldBy(Waiter process) {
    return writer == process || readers.containsKey(process);
  }

  @GuardedBy("this")
  private boolean isFreeFor(Request request) {
    return writer == null && (!request.exclusive || readers.isEmpty());
  }

  private void release(Request request, Waiter process) {
    List<Request> served = new ArrayList<>();
    synchronized (this) {
      if (!line.remove(request)) {
        if (!request.exclusive) {
          readers.computeIfPresent(process, (unused, count) -> count == 1 ? null : count - 1);
        } else if (--writes == 0) {
          writer = null;
        }
      }
      for (Request next = line.peek(); next != null && isFreeFor(next); next = line.peek()) {
        line.remove(next);
        grant(next);
        served.add(next);
      }
    }
    served.forEach(Request::signal);
  }

  private synchronized String holders() {
    return writer != null
        ? writer.toString()
        : readers.keySet().stream().map(String::valueOf).collect(joining(", "));
  }

  private final class Request extends Blocker<Guard> {
    final boolean exclusive;

    Request(Waiter process, boolean exclusive) {
      super(process, Kind.OTHER_PROCESS, NO_TIMEOUT);
      this.exclusive = exclusive;
    }

    @Override
    public boolean enlist() {
      return add(this, waiter());
    }

    @Override
    public Guard finish() {
      return waiter().guard(this::withdraw);
    }

    @Override
    public void withdraw() {
      release(this, waiter());
    }

    @Override
    public boolean needs(Waiter other, @Nullable Object source) {
      return isHeldBy(other);
    }

    @Override
    public String describe() {
      return "a lock to " + (exclusive ? "write" : "read") + ", held by " + holders();
    }
  }
}
