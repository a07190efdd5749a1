package dev.mortise.bench;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import dev.mortise.bench.plugins.Arithmetic;
import dev.mortise.host.Host;
import java.io.EOFException;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One thread has another JVM add two integers, and waits for the sum. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class IsolatedCalls {
  private long a = 1000;
  private long b = 300;

  /** A plugin in a child, with the default settings. */
  @State(Scope.Benchmark)
  public static class Isolated {
    private Host host;
    private FunctionHandle add;

    @Setup
    public void start() throws IOException {
      Path folder = Jars.isolatedFolderWith(Arithmetic.class);
      host = Host.builder().isolatedFolder(folder).start();
      add = host.use("math.add", "INT INT -> INT");
    }

    @TearDown
    public void stop() {
      host.close();
    }
  }

  /** A blocking channel and a direct buffer on each side. */
  @State(Scope.Benchmark)
  public static class Bare {
    private final ByteBuffer message = ByteBuffer.allocateDirect(Servers.MESSAGE_BYTES);
    private Process server;
    private SocketChannel channel;

    @Setup
    public void start() throws IOException {
      Path folder = Files.createTempDirectory("bench");
      Path socket = folder.resolve("socket");
      try (ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
        listener.bind(UnixDomainSocketAddress.of(socket));
        server = Servers.start(Servers.Bare.class, socket.toString());
        channel = listener.accept();
      } finally {
        Files.deleteIfExists(socket);
        Files.delete(folder);
      }
    }

    @TearDown
    public void stop() throws IOException, InterruptedException {
      channel.close();
      server.waitFor();
    }
  }

  /** Java RMI over the loopback address. */
  @State(Scope.Benchmark)
  public static class Rmi {
    private Process server;
    private Servers.Adder adder;

    @Setup
    public void start() throws IOException, ClassNotFoundException {
      server = Servers.start(Servers.Rmi.class);
      adder = (Servers.Adder) new ObjectInputStream(server.getInputStream()).readObject();
    }

    @TearDown
    public void stop() throws IOException, InterruptedException {
      server.getOutputStream().close();
      server.waitFor();
    }
  }

  @Benchmark
  public long isolated(Isolated other) {
    return other.add.call(other.host, Value.of(a), Value.of(b)).asLong();
  }

  @Benchmark
  public long bare(Bare other) throws IOException {
    other.channel.write(other.message.clear().putLong(0, a).putLong(8, b));
    if (!Servers.read(other.channel, other.message)) {
      throw new EOFException("the server has ended");
    }
    return other.message.getLong(0);
  }

  @Benchmark
  public long rmi(Rmi other) throws IOException {
    return other.adder.add(a, b);
  }
}
