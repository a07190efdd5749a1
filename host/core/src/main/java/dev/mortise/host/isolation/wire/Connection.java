package dev.mortise.host.isolation.wire;

import dev.mortise.host.call.Spin;
import dev.mortise.host.call.WaitForOtherJvm;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One connection, used by one thread on each side at a time. The two take turns, so a frame is
 * never followed by another. Any thread may close it.
 *
 * <p>The channel does not block, because an interrupt would close one that does.
 */
public final class Connection implements Closeable {
  private static final int FIRST_BYTES = 4096;

  /**
   * The JDK copies through a native buffer of each transfer's size, and keeps that for the thread.
   */
  private static final int TRANSFER_BYTES = 64 << 10;

  /** A class, since a first lambda would slow a child's start. */
  private static final Consumer<SelectionKey> IGNORE =
      new Consumer<>() {
        @Override
        public void accept(SelectionKey key) {}
      };

  /** Positive on the side that connected, and 0 on the other. */
  final int number;

  /** How many requests of this side are open on it. */
  int depth;

  /** How many guards keep it with its thread between requests. */
  final AtomicInteger pins = new AtomicInteger();

  /** The thread that a guard has kept it with, until that gives it back. */
  volatile @Nullable Thread keeper;

  /** Whether an interrupt was sent for it, which could hit whoever used it next. */
  boolean isSpent;

  private final SocketChannel channel;
  private final Selector selector;
  private final SelectionKey key;
  private final Spin spin = new Spin();
  private ByteBuffer input = ByteBuffer.allocate(FIRST_BYTES);

  Connection(SocketChannel channel, int number) throws IOException {
    this.channel = channel;
    this.number = number;
    try {
      channel.configureBlocking(false);
      selector = Selector.open();
    } catch (IOException e) {
      channel.close();
      throw e;
    }
    key = channel.register(selector, SelectionKey.OP_READ);
  }

  /**
   * Waits until a transfer may get on, the thread is interrupted, or some time is over. It takes
   * nothing, so any thread may wait on the user's behalf.
   *
   * @param millis 0 for no limit
   * @return whether a transfer may get on
   */
  public boolean await(long millis) throws IOException {
    LockSupport.setCurrentBlocker(WaitForOtherJvm.BLOCKER);
    try {
      return spin() || selector.select(IGNORE, millis) > 0;
    } catch (ClosedSelectorException e) {
      throw new ClosedChannelException();
    } finally {
      LockSupport.setCurrentBlocker(null);
    }
  }

  private boolean spin() throws IOException {
    if (!spin.begin()) {
      return false;
    }
    while (selector.selectNow(IGNORE) == 0) {
      if (!spin.again()) {
        return false;
      }
    }
    spin.succeeded();
    return true;
  }

  /** Writes as much as the socket takes, and returns whether that was all. */
  boolean write(ByteBuffer frame) throws IOException {
    int end = frame.limit();
    int written;
    do {
      written = channel.write(frame.limit(Math.min(end, frame.position() + TRANSFER_BYTES)));
      frame.limit(end);
    } while (written > 0 && frame.hasRemaining());
    try {
      key.interestOps(frame.hasRemaining() ? SelectionKey.OP_WRITE : SelectionKey.OP_READ);
    } catch (CancelledKeyException e) {
      throw new ClosedChannelException();
    }
    return !frame.hasRemaining();
  }

  /** Reads what has come. Returns a whole frame, valid until the next read; else null. */
  @Nullable ByteBuffer read() throws IOException {
    while (true) {
      int count =
          channel.read(input.limit(Math.min(input.capacity(), input.position() + TRANSFER_BYTES)));
      if (count < 0) {
        throw new EOFException("the other side has closed the connection");
      }
      int size = input.position() < Frame.HEADER_BYTES ? Frame.MAX_BYTES : Frame.sizeOf(input);
      if (input.position() >= size) {
        ByteBuffer frame = input.slice(0, input.position());
        input =
            input.capacity() > TRANSFER_BYTES ? ByteBuffer.allocate(FIRST_BYTES) : input.clear();
        return frame;
      }
      if (count == 0) {
        return null;
      }
      // It grows with what has really come, and not to what the header promises.
      if (input.position() == input.capacity()) {
        input = ByteBuffer.allocate((int) Math.min(size, 4L * input.capacity())).put(input.flip());
      }
    }
  }

  @Override
  public void close() {
    try (channel) {
      selector.close();
    } catch (IOException e) {
      // The descriptors are gone all the same.
    }
  }
}
