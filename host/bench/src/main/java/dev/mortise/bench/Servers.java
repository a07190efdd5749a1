package dev.mortise.bench;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.rmi.Remote;
import java.rmi.RemoteException;
import java.rmi.server.UnicastRemoteObject;
import java.util.ArrayList;
import java.util.List;

/** The other JVMs of the baselines for an isolated plugin. Each ends with its client. */
public final class Servers {
  static final int MESSAGE_BYTES = 32;

  private Servers() {}

  /** Starts a program with the collector that a child has. */
  static Process start(Class<?> main, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }

  /** Reads a whole message, and returns false at the end of the stream. */
  static boolean read(SocketChannel channel, ByteBuffer message) throws IOException {
    message.clear();
    while (message.hasRemaining()) {
      if (channel.read(message) < 0) {
        return false;
      }
    }
    return true;
  }

  /** Answers each message of a Unix domain socket with the sum of its first two numbers. */
  public static final class Bare {
    public static void main(String[] arguments) throws IOException {
      ByteBuffer message = ByteBuffer.allocateDirect(MESSAGE_BYTES);
      try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(arguments[0]))) {
        while (read(channel, message)) {
          channel.write(message.putLong(0, message.getLong(0) + message.getLong(8)).clear());
        }
      }
    }

    private Bare() {}
  }

  /** What {@link Rmi} serves. */
  public interface Adder extends Remote {
    long add(long a, long b) throws RemoteException;
  }

  /** Listens on the loopback address only, and writes its stub to standard output. */
  public static final class Rmi implements Adder {
    public static void main(String[] arguments) throws IOException {
      InetAddress loopback = InetAddress.getLoopbackAddress();
      System.setProperty("java.rmi.server.hostname", loopback.getHostAddress());
      Rmi adder = new Rmi();
      ObjectOutputStream out = new ObjectOutputStream(System.out);
      out.writeObject(
          UnicastRemoteObject.exportObject(
              adder, 0, null, port -> new ServerSocket(port, 0, loopback)));
      out.flush();
      System.in.readAllBytes();
      UnicastRemoteObject.unexportObject(adder, true);
    }

    @Override
    public long add(long a, long b) {
      return a + b;
    }
  }
}
