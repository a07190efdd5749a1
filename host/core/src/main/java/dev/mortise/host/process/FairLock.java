package dev.mortise.host.process;

import static java.util.stream.Collectors.joining;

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
final class FairLock implements SharedLock {
  private final WaitLine<Request> line = new WaitLine<>();
  private final Map<HostProcess, Integer> readers = new LinkedHashMap<>();
  private @Nullable HostProcess writer;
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

  private synchronized boolean add(Request request, HostProcess process) {
    boolean reads = readers.containsKey(process);
    if (request.exclusive && reads && writer != process) {
      throw new PluginException(
          process + " holds the lock to read, and would wait for itself to write");
    }
    if (writer == process || reads || (line.peek() == null && isFreeFor(request))) {
      request.take();
      return true;
    }
    line.add(request);
    return false;
  }

  private boolean isFreeFor(Request request) {
    return writer == null && (!request.exclusive || readers.isEmpty());
  }

  private void release(Request request, HostProcess process) {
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
        next.take();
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

    Request(HostProcess process, boolean exclusive) {
      super(process, NO_TIMEOUT);
      this.exclusive = exclusive;
    }

    void take() {
      if (exclusive) {
        writer = process;
        writes++;
      } else {
        readers.merge(process, 1, Integer::sum);
      }
    }

    @Override
    protected boolean enlist() {
      return add(this, process);
    }

    @Override
    protected Guard finish() {
      return process.guard(this::withdraw);
    }

    @Override
    protected void withdraw() {
      release(this, process);
    }

    @Override
    protected String describe() {
      return "a lock to " + (exclusive ? "write" : "read") + ", held by " + holders();
    }
  }
}
