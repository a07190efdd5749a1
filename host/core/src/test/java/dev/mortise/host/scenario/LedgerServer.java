package dev.mortise.host.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Throwables;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.RemoteLedger;
import dev.mortise.host.scenario.shared.Role;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;

/** Passes the reports of each {@link RemoteLedger} to a ledger, on a thread for each child. */
final class LedgerServer implements Closeable {
  private static final Splitter NUMBERS = Splitter.on(CharMatcher.anyOf("[, ]")).omitEmptyStrings();

  private final Ledger ledger;
  private final ServerSocketChannel server;

  LedgerServer(Ledger ledger, Path socket) throws IOException {
    this.ledger = ledger;
    server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    server.bind(UnixDomainSocketAddress.of(socket));
    start(this::accept);
  }

  private static void start(Runnable work) {
    Thread thread = new Thread(work, "ledger");
    thread.setDaemon(true);
    thread.start();
  }

  private void accept() {
    try {
      while (true) {
        SocketChannel child = server.accept();
        start(() -> serve(child));
      }
    } catch (IOException e) {
      if (server.isOpen()) {
        ledger.wrong("the ledger's socket failed: " + e);
      }
    }
  }

  private void serve(SocketChannel child) {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Channels.newInputStream(child)))) {
      while (true) {
        byte[] report = new byte[in.readInt()];
        in.readFully(report);
        byte[] answer =
            answer(Splitter.on(RemoteLedger.SEPARATOR).splitToList(new String(report, UTF_8)))
                .toString()
                .getBytes(UTF_8);
        child.write(
            ByteBuffer.allocate(Integer.BYTES + answer.length)
                .putInt(answer.length)
                .put(answer)
                .flip());
      }
    } catch (IOException e) {
      // The child has ended.
    } catch (RuntimeException e) {
      ledger.wrong(Throwables.getStackTraceAsString(e));
    }
  }

  private Object answer(List<String> words) {
    return switch (words.get(0)) {
      case "initialized" -> ledger.initialized(Role.parse(words.get(1)));
      case "time" -> ledger.time();
      case "wasDown" ->
          ledger.wasDown(Integer.parseInt(words.get(1)), Long.parseLong(words.get(2)));
      case "draw" ->
          ledger
              .draw(Ledger.Origin.valueOf(words.get(1)), Integer.parseInt(words.get(2)))
              .map(Operation::toString)
              .orElse("");
      default -> {
        note(words);
        yield "";
      }
    };
  }

  private void note(List<String> words) {
    String first = words.get(1);
    switch (words.get(0)) {
      case "handedOver" -> ledger.handedOver(Integer.parseInt(first));
      case "stopping" ->
          ledger.stopping(
              Integer.parseInt(first),
              Long.parseLong(words.get(2)),
              NUMBERS.splitToStream(words.get(3)).map(Long::valueOf).toList());
      case "ran" -> ledger.ran(Integer.parseInt(first), words.get(2));
      case "applied" -> ledger.applied(Integer.parseInt(first), Long.parseLong(words.get(2)));
      case "promise" -> ledger.promise(Long.parseLong(first), Ledger.Due.valueOf(words.get(2)));
      case "refused" ->
          ledger.refused(Operation.parse(first), Long.parseLong(words.get(2)), words.get(3));
      case "wrong" -> ledger.wrong(first);
      default -> throw new IllegalArgumentException("an unknown report: " + words);
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
