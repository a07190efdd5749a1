package dev.mortise.spring.web;

import static dev.mortise.spring.TestApplication.eventually;
import static java.util.stream.Collectors.joining;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.status.PluginState;
import dev.mortise.spring.TestApplication;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;

/** A {@link Shop} on a real server on the loopback interface. */
final class RunningShop implements AutoCloseable {
  final Path folder;
  final ConfigurableApplicationContext context;
  final Host host;
  final Shop.Desk desk;
  private final String base;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  RunningShop(Path folder, String... properties) {
    this.folder = folder;
    context =
        TestApplication.of(folder, Shop.class)
            .web(WebApplicationType.SERVLET)
            .properties(
                "server.address=127.0.0.1",
                "server.port=0",
                "management.endpoints.web.exposure.include=*")
            .properties(properties)
            .run();
    host = context.getBean(Host.class);
    desk = context.getBean(Shop.Desk.class);
    base = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
  }

  /** Writes a JAR and rescans. Returns the reasons of what has failed. */
  String deploy(String name, JarBuilder jar) {
    jar.writeTo(folder.resolve(name + ".jar"));
    return host.rescan().stream()
        .filter(status -> status.state() == PluginState.FAILED)
        .map(status -> status.reason().orElseThrow())
        .collect(joining("\n"));
  }

  /** Removes all plugins, and requires that none stays in memory. */
  void reset() throws IOException {
    desk.release.complete(null);
    try (Stream<Path> jars = Files.list(folder)) {
      for (Path jar : jars.toList()) {
        Files.delete(jar);
      }
    }
    host.rescan();
    desk.release = new CompletableFuture<>();
    desk.arrived.drainPermits();
    desk.notes.clear();
    // The server's thread can still be leaving a request whose answer has arrived.
    eventually(() -> host.findLeaks().isEmpty());
  }

  CompletableFuture<HttpResponse<String>> begin(
      String method, String path, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    return client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  HttpResponse<String> send(String method, String path, String... headers) {
    return begin(method, path, "", headers).join();
  }

  /** Returns the status and the body. */
  String get(String path) {
    return text(send("GET", path));
  }

  String post(String path, String json) {
    return text(begin("POST", path, json, "Content-Type", "application/json").join());
  }

  static String text(HttpResponse<String> response) {
    return response.statusCode() + " " + response.body();
  }

  /** Runs a change on a thread of its own, and returns once a method is on that thread's stack. */
  static <T> Future<T> beginUntil(String method, Callable<T> change) {
    FutureTask<T> task = new FutureTask<>(change);
    Thread thread = new Thread(task);
    thread.start();
    eventually(
        () ->
            Stream.of(thread.getStackTrace())
                .anyMatch(it -> (it.getClassName() + "." + it.getMethodName()).endsWith(method)));
    return task;
  }

  @Override
  public void close() {
    context.close();
  }
}
