package dev.mortise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A Maven repository in a folder, which can also be served over HTTP on the loopback address. */
final class TestRepository implements AutoCloseable {
  /** Sees a request first, and returns whether it has answered it. */
  interface Filter {
    boolean answers(HttpExchange exchange) throws IOException;
  }

  final Path folder;
  final List<String> requests = new CopyOnWriteArrayList<>();
  private HttpServer server;

  TestRepository(Path folder) {
    this.folder = folder;
  }

  /** Returns a dependency on {@code group:artifact:version}, with more of its elements. */
  static String dependency(String coordinates, String more) {
    return "<dependency>" + id(coordinates) + more + "</dependency>";
  }

  static String needs(String... dependencies) {
    return "<dependencies>" + String.join("", dependencies) + "</dependencies>";
  }

  static String pom(String coordinates, String more) {
    return "<project><modelVersion>4.0.0</modelVersion>" + id(coordinates) + more + "</project>";
  }

  private static String id(String coordinates) {
    String[] parts = coordinates.split(":", -1);
    return "<groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>"
        .formatted(parts[0], parts[1], parts[2]);
  }

  /** Returns the path of an artifact's files, up to the classifier or the extension. */
  static String stem(String coordinates) {
    String[] parts = coordinates.split(":", -1);
    return String.join(
        "/", parts[0].replace('.', '/'), parts[1], parts[2], parts[1] + "-" + parts[2]);
  }

  void deploy(String coordinates, JarBuilder jar, String moreOfThePom) {
    put(stem(coordinates) + ".jar", jar.bytes());
    put(stem(coordinates) + ".pom", pom(coordinates, moreOfThePom));
  }

  void library(String coordinates, String moreOfThePom) {
    deploy(coordinates, new JarBuilder().resource("id.txt", coordinates), moreOfThePom);
  }

  void put(String path, String text) {
    put(path, text.getBytes(UTF_8));
  }

  /** Writes a file and its checksum. */
  void put(String path, byte[] bytes) {
    try {
      Path file = folder.resolve(path);
      Files.createDirectories(file.getParent());
      Files.write(file, bytes);
      Files.writeString(
          folder.resolve(path + ".sha1"),
          HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(bytes)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  String serve() throws IOException {
    return serve(exchange -> false);
  }

  /** Returns the URL. */
  String serve(Filter filter) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            requests.add(exchange.getRequestURI().toString());
            if (!filter.answers(exchange)) {
              send(exchange);
            }
          }
        });
    server.start();
    return "http://localhost:" + port();
  }

  int port() {
    return server.getAddress().getPort();
  }

  private void send(HttpExchange exchange) throws IOException {
    Path file = folder.resolve(exchange.getRequestURI().getPath().substring(1));
    if (Files.isRegularFile(file)) {
      exchange.sendResponseHeaders(200, Files.size(file));
      Files.copy(file, exchange.getResponseBody());
    } else {
      exchange.sendResponseHeaders(404, -1);
    }
  }

  @Override
  public void close() {
    if (server != null) {
      server.stop(0);
    }
  }
}
