package dev.mortise.host.isolation.wire;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.ForeignException;
import dev.mortise.host.call.StackReserve;
import dev.mortise.host.call.Termination;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One side's end of the talk. A thread that makes a request is paired with one thread on the other
 * side until the reply. Requests that either makes meanwhile go to its partner, so nested calls
 * share locks, thread-local values and a call stack as they would in one JVM. Thread-safe.
 */
public final class Peer implements Closeable {
  /** What differs between the host and the child. */
  public interface Side extends Vocabulary, Stub.Remote {
    /** Answers a request, on the thread that is paired with the one that made it. */
    @Nullable Object serve(Request request, Fields arguments) throws Throwable;

    void startThread(String name, Runnable work);

    /** Returns how to wait for a request that runs no plugin code. */
    Waiting briefly();

    /** Hears that the talk cannot go on, where no request is there to fail. */
    void broken(Throwable cause);
  }

  private final Side side;
  private final Connections connections;
  private final References references;

  @SuppressWarnings("ThreadLocalUsage") // A thread can talk to several children at once.
  private final ThreadLocal<@Nullable Connection> current = new ThreadLocal<>();

  /** The thread that serves each of the other side's connections. */
  @GuardedBy("this")
  private final Map<Integer, Thread> servers = new HashMap<>();

  /** Connections whose interrupt has overtaken their first request. */
  @GuardedBy("this")
  private final Set<Integer> interruptedEarly = new HashSet<>();

  /** Binds a socket. The other side can connect at once, and is served from {@link #listen} on. */
  public Peer(Side side, Path own, Path other) throws IOException {
    this.side = side;
    this.connections = new Connections(own, other);
    this.references = new References(side, side);
  }

  public void listen() {
    side.startThread("listener", new Listener());
  }

  /** Returns whether this thread is paired with one of the other side. */
  public boolean isPaired() {
    return current.get() != null;
  }

  /** Returns how many objects this side keeps for the other. */
  public int keptCount() {
    return references.keptCount();
  }

  /**
   * Makes a request, and serves the other side's until the reply comes. What the other side throws
   * is thrown here, a checked exception as the cause of a FAILURE.
   *
   * @throws UndeliveredException if no byte of the request has left
   * @throws IOException if it may have
   */
  public @Nullable Object request(Request request, Waiting waiting, @Nullable Object... arguments)
      throws IOException {
    // An overflow between two frames would end the connection, and with it the child.
    StackReserve.check();
    return exchange(request, waiting, true, arguments);
  }

  private @Nullable Object exchange(
      Request request, Waiting waiting, boolean passesInterrupts, @Nullable Object[] arguments)
      throws IOException {
    Connection connection = pair();
    connection.depth++;
    Frame reply;
    try (Exchange exchange = new Exchange(connection, waiting, passesInterrupts)) {
      reply = exchange.run(request, Arrays.asList(arguments));
    } finally {
      if (--connection.depth == 0 && connection.number > 0 && connection.pins.get() == 0) {
        current.set(null);
        connections.giveBack(connection);
      }
    }
    if (reply.isFailure() && reply.body() instanceof Throwable thrown) {
      Exceptions.continueTrace(thrown);
      if (thrown instanceof Termination termination) {
        throw termination;
      }
      throw thrown instanceof RuntimeException unchecked && !(thrown instanceof ForeignException)
          ? unchecked
          : Failures.of(thrown);
    }
    return reply.body();
  }

  /**
   * As {@link #request}, on another connection than the thread's own, which may be in mid-frame. An
   * interrupt stays with this thread.
   */
  public @Nullable Object requestApart(Request request, @Nullable Object... arguments)
      throws IOException {
    Connection own = current.get();
    current.set(null);
    try {
      return exchange(request, side.briefly(), false, arguments);
    } finally {
      current.set(own);
    }
  }

  private Connection pair() throws UndeliveredException {
    Connection connection = current.get();
    if (connection == null) {
      try {
        connection = connections.take();
      } catch (IOException e) {
        throw new UndeliveredException(e);
      }
      current.set(connection);
    }
    return connection;
  }

  /**
   * Keeps this thread paired with one partner, up to its first request after the returned action.
   */
  public Runnable stayPaired() throws IOException {
    Connection connection = pair();
    connection.pins.incrementAndGet();
    connection.keeper = Thread.currentThread();
    return connection.pins::decrementAndGet;
  }

  /** Collects garbage, so that the next frames release all that is no longer used. */
  public void collect() {
    System.gc();
    references.findCollected();
  }

  private @Nullable Object serve(Request request, Fields arguments) throws Throwable {
    switch (request) {
      case INTERRUPT -> interrupt(arguments.next(Integer.class));
      case COLLECT -> collect();
      case RELEASE -> {}
      case EQUALS -> {
        return arguments.object().equals(arguments.object());
      }
      case HASH_CODE -> {
        return arguments.object().hashCode();
      }
      case TO_STRING -> {
        return String.valueOf(arguments.object().toString());
      }
      default -> {
        return side.serve(request, arguments);
      }
    }
    return null;
  }

  private synchronized void interrupt(int connection) {
    Thread server = servers.get(connection);
    if (server != null) {
      server.interrupt();
    } else {
      interruptedEarly.add(connection);
    }
  }

  private synchronized void beginServing(int connection) {
    servers.put(connection, Thread.currentThread());
    if (interruptedEarly.remove(connection)) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void endServing(int connection) {
    servers.remove(connection);
  }

  /** Ends every request on both sides with an {@link IOException}. */
  @Override
  public void close() {
    connections.close();
    references.clear();
  }

  /**
   * The frames of one request. A thread's interrupt status goes with each frame that it sends. An
   * interrupt that comes while it waits is forwarded, and also set again at the end, since the
   * partner may have replied before it arrived.
   */
  private final class Exchange implements AutoCloseable {
    private final Connection connection;
    private final Waiting waiting;
    private final boolean passesInterrupts;
    private boolean wasInterrupted;

    /** Whether the last frame took the interrupt status away, and none has come since. */
    private boolean hasSentInterrupt;

    Exchange(Connection connection, Waiting waiting, boolean passesInterrupts) {
      this.connection = connection;
      this.waiting = waiting;
      this.passesInterrupts = passesInterrupts;
    }

    private ByteBuffer encode(@Nullable Request request, boolean isFailure, @Nullable Object body) {
      hasSentInterrupt |= passesInterrupts && Thread.interrupted();
      return new Frame(connection.number, request, isFailure, hasSentInterrupt, body)
          .encode(references);
    }

    Frame run(Request request, Object arguments) throws IOException {
      ByteBuffer bytes = encode(request, false, arguments);
      boolean isWhole = false;
      try {
        try {
          send(bytes);
        } catch (IOException e) {
          // If a part has arrived, its size may be what ended the other side.
          throw bytes.position() == 0 ? new UndeliveredException(e) : e;
        }
        Frame frame = receive();
        for (Request nested; (nested = frame.request()) != null; frame = receive()) {
          answer(nested, frame);
          waiting.served(nested);
        }
        isWhole = true;
        return frame;
      } finally {
        if (!isWhole) {
          connections.discard(connection);
        }
      }
    }

    void answer(Request request, Frame asked) throws IOException {
      ByteBuffer reply;
      try {
        Object body = asked.isFailure() ? asked.body() : serve(request, new Fields(asked.body()));
        reply = encode(null, asked.isFailure(), body);
      } catch (DamagedFrameException e) {
        throw e;
      } catch (Throwable thrown) {
        reply = encode(null, true, thrown);
      }
      send(reply);
    }

    private void send(ByteBuffer frame) throws IOException {
      while (!connection.write(frame)) {
        await();
      }
    }

    Frame receive() throws IOException {
      ByteBuffer bytes;
      do {
        await();
        bytes = connection.read();
      } while (bytes == null);
      try {
        Frame frame = Frame.decode(bytes, references);
        hasSentInterrupt = false;
        if (frame.isInterrupted()) {
          Thread.currentThread().interrupt();
        }
        return frame;
      } catch (DamagedFrameException e) {
        if (connections.isClosed()) {
          throw new IOException("the talk has ended", e);
        }
        throw e;
      }
    }

    private void await() throws IOException {
      if (Thread.interrupted()) {
        wasInterrupted = true;
        // The connecting side's thread is the real one. Its partner only stands in for it.
        if (passesInterrupts && connection.number > 0) {
          connection.isSpent = true;
          try {
            requestApart(Request.INTERRUPT, connection.number);
          } catch (UndeliveredException e) {
            // Only the interrupt is undelivered. The request itself may have run.
            throw new IOException(e);
          }
        }
      }
      waiting.await(connection);
    }

    @Override
    public void close() {
      if (wasInterrupted || hasSentInterrupt) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private final class Listener implements Runnable {
    @Override
    public void run() {
      try {
        while (true) {
          side.startThread("call", new Server(connections.accept()));
        }
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        if (!connections.isClosed()) {
          side.broken(e);
        }
      }
    }
  }

  private final class Server implements Runnable {
    private final Connection connection;
    private int number;

    Server(Connection connection) {
      this.connection = connection;
    }

    @Override
    public void run() {
      current.set(connection);
      try {
        while (true) {
          serveNext();
        }
      } catch (IOException closed) {
        // The other side has no more use for the connection, or has ended.
      } catch (RuntimeException | Error e) {
        side.broken(e);
      } finally {
        endServing(number);
        connections.discard(connection);
      }
    }

    private void serveNext() throws IOException {
      Frame frame;
      try (Exchange idle = new Exchange(connection, Waiting.ENDLESS, false)) {
        frame = idle.receive();
      }
      if (number == 0) {
        number = frame.connection();
        beginServing(number);
      }
      Request request = frame.request();
      if (request == null) {
        throw new DamagedFrameException("a reply to no request");
      }
      new Exchange(connection, Waiting.ENDLESS, true).answer(request, frame);
      Thread.interrupted();
    }
  }
}
