package dev.mortise.host.isolation.wire;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One side's listening socket, and its open connections. This object's monitor guards the
 * connections.
 */
final class Connections implements Closeable {
  /** Each idle connection keeps a thread on the other side. */
  private static final int MAX_IDLE = 64;

  private static final int BACKLOG = 1024;

  private final ServerSocketChannel listener;
  private final UnixDomainSocketAddress other;
  private final AtomicInteger numbers = new AtomicInteger();

  @GuardedBy("this")
  private final Set<Connection> open = new HashSet<>();

  @GuardedBy("this")
  private final Deque<Connection> idle = new ArrayDeque<>();

  @GuardedBy("this")
  private boolean closed;

  Connections(Path own, Path other) throws IOException {
    this.other = UnixDomainSocketAddress.of(other);
    listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      listener.bind(UnixDomainSocketAddress.of(own), BACKLOG);
    } catch (IOException e) {
      listener.close();
      throw e;
    }
  }

  /** Waits for the other side to connect. */
  Connection accept() throws IOException {
    return adopt(new Connection(listener.accept(), 0));
  }

  /**
   * Returns the connection that was used last, whose thread is likeliest to be warm, or a new one.
   */
  Connection take() throws IOException {
    synchronized (this) {
      if (!idle.isEmpty()) {
        return idle.pop();
      }
      discardAbandoned();
    }
    boolean interrupted = false;
    try {
      while (true) {
        interrupted |= Thread.interrupted();
        try {
          return adopt(new Connection(SocketChannel.open(other), numbers.incrementAndGet()));
        } catch (ClosedByInterruptException e) {
          // The interrupt is for the call, so the connection is tried again.
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** A thread may end and leave its guard for another to close. */
  @GuardedBy("this")
  private void discardAbandoned() {
    for (Connection connection : open.toArray(new Connection[0])) {
      Thread keeper = connection.keeper;
      if (keeper != null && !keeper.isAlive() && connection.pins.get() == 0) {
        discard(connection);
      }
    }
  }

  private synchronized Connection adopt(Connection connection) throws ClosedChannelException {
    if (closed) {
      connection.close();
      throw new ClosedChannelException();
    }
    open.add(connection);
    return connection;
  }

  synchronized void giveBack(Connection connection) {
    connection.keeper = null;
    if (connection.isSpent || closed || idle.size() == MAX_IDLE) {
      discard(connection);
    } else {
      idle.push(connection);
    }
  }

  synchronized void discard(Connection connection) {
    connection.isSpent = true;
    open.remove(connection);
    connection.close();
  }

  synchronized boolean isClosed() {
    return closed;
  }

  @Override
  public synchronized void close() {
    closed = true;
    for (Connection connection : open) {
      connection.close();
    }
    open.clear();
    idle.clear();
    try {
      listener.close();
    } catch (IOException e) {
      // The descriptor is gone all the same.
    }
  }
}
