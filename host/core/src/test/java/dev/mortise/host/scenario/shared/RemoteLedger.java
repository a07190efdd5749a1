package dev.mortise.host.scenario.shared;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * The ledger of an isolated plugin. It reaches the oracle over a socket that the host knows nothing
 * of. Each report waits for its answer, so the oracle sees them in their true order.
 *
 * <p>A message is a length and a text. A report's text is its name and its arguments.
 */
public final class RemoteLedger implements Ledger {
  public static final String SEPARATOR = "\0";

  private final SocketChannel channel;
  private final Selector selector;

  public RemoteLedger(String socket) {
    try {
      channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
      selector = Selector.open();
      // An interrupt would close a channel that blocks.
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public int initialized(Role role) {
    return Integer.parseInt(ask("initialized", role.encode()));
  }

  @Override
  public void handedOver(int version) {
    ask("handedOver", version);
  }

  @Override
  public void stopping(int version, long balance, List<Long> effects) {
    ask("stopping", version, balance, effects);
  }

  @Override
  public void ran(int version, String what) {
    ask("ran", version, what);
  }

  @Override
  public void applied(int version, long effect) {
    ask("applied", version, effect);
  }

  @Override
  public void promise(long effect, Due due) {
    ask("promise", effect, due);
  }

  @Override
  public long time() {
    return Long.parseLong(ask("time"));
  }

  @Override
  public boolean wasDown(int plugin, long since) {
    return Boolean.parseBoolean(ask("wasDown", plugin, since));
  }

  @Override
  public void refused(Operation operation, long since, String failure) {
    ask("refused", operation, since, failure);
  }

  @Override
  public void wrong(String what) {
    ask("wrong", what);
  }

  @Override
  public Optional<Operation> draw(Origin origin, int plugin) {
    String operation = ask("draw", origin, plugin);
    return operation.isEmpty() ? Optional.empty() : Optional.of(Operation.parse(operation));
  }

  private synchronized String ask(Object... words) {
    StringJoiner report = new StringJoiner(SEPARATOR);
    for (Object word : words) {
      report.add(String.valueOf(word));
    }
    byte[] text = report.toString().getBytes(UTF_8);
    ByteBuffer message =
        ByteBuffer.allocate(Integer.BYTES + text.length).putInt(text.length).put(text).flip();
    try {
      while (message.hasRemaining()) {
        channel.write(message);
      }
      return new String(read(read(Integer.BYTES).getInt(0)).array(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ByteBuffer read(int count) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(count);
    while (buffer.hasRemaining()) {
      selector.select();
      selector.selectedKeys().clear();
      if (channel.read(buffer) < 0) {
        throw new EOFException("the oracle has gone");
      }
    }
    return buffer;
  }
}
