package dev.mortise.host.isolation.child;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Starts a child JVM, and ends it when its host lets go. */
public final class ChildMain {
  public static final String HOST_SOCKET = "host";
  public static final String CHILD_SOCKET = "child";

  /** How long the plugin's shutdown hooks may take. */
  public static final long EXIT_MILLIS = 2000;

  private ChildMain() {}

  /**
   * Takes the folder of the sockets, and the JAR's name, which is only there for {@code ps} to
   * show.
   */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    InputStream fromHost = System.in;
    System.setIn(InputStream.nullInputStream());
    System.setOut(utf8(FileDescriptor.out));
    System.setErr(utf8(FileDescriptor.err));
    HostSide host = new HostSide(folder.resolve(CHILD_SOCKET), folder.resolve(HOST_SOCKET));
    host.start();
    ignoreSignal("INT");
    ignoreSignal("HUP");
    try {
      // The host writes nothing. The pipe closes when it lets go, or dies in any way.
      while (fromHost.read() >= 0) {}
    } finally {
      exit(host, folder);
    }
  }

  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(
        new BufferedOutputStream(new FileOutputStream(stream)), true, StandardCharsets.UTF_8);
  }

  /**
   * A terminal signals the children too, but they must serve until their host stops them in order.
   */
  private static void ignoreSignal(String name) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              handler.getField("SIG_IGN").get(null));
    } catch (ReflectiveOperationException e) {
      // The system has no such signal, or this Java has no way to handle one.
    }
  }

  private static void exit(HostSide host, Path folder) {
    Thread halter =
        new Thread("mortise-halt") {
          @Override
          public void run() {
            try {
              Thread.sleep(EXIT_MILLIS);
            } catch (InterruptedException e) {
              // It halts all the sooner.
            }
            Runtime.getRuntime().halt(0);
          }
        };
    try {
      halter.start();
      // A JVM that ends waits some time for threads that are blocked in a socket.
      host.close();
      deleteSockets(folder);
      System.out.flush();
      System.err.flush();
    } finally {
      System.exit(0);
    }
  }

  /** Deletes the folder of the sockets. Both sides do, since either may be killed. */
  public static void deleteSockets(Path folder) {
    for (Path path : List.of(folder.resolve(HOST_SOCKET), folder.resolve(CHILD_SOCKET), folder)) {
      try {
        Files.deleteIfExists(path);
      } catch (IOException e) {
        // What stays is empty, and among the system's temporary files.
      }
    }
  }
}
