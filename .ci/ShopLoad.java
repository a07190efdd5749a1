import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/**
 * Upgrades both plugins of a running shop sample 50 times under load. One version of each is bad.
 * The arguments are the shop's URL and its working directory.
 */
public final class ShopLoad {
  private static final int UPGRADES = 50;
  private static final int BAD = 25;
  private static final String RECEIPT =
      "200 \\{\"order\":\\{\"item\":\"tea\",\"quantity\":10},"
          + "\"price\":\\{\"cents\":3600,\"rule\":\"bulk [\\d.]+\"},\"till\":\"till [\\d.]+\"}";

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Queue<String> failures = new ConcurrentLinkedQueue<>();
  private final AtomicLong requests = new AtomicLong();
  private final String url;
  private volatile boolean isOver;

  private ShopLoad(String url) {
    this.url = url;
  }

  public static void main(String[] args) throws Exception {
    new ShopLoad(args[0]).run(Path.of(args[1]));
  }

  private void run(Path home) throws Exception {
    List<Thread> load =
        List.of(
            repeat("/prices/jam", null, "200 \\{\"cents\":320,\"rule\":\"bulk [\\d.]+\"}"),
            repeat("/orders", "{\"item\":\"tea\",\"quantity\":10}", RECEIPT),
            repeat("/orders/preview/tea?quantity=10", null, RECEIPT));
    Path pricing = home.resolve("rules/pricing.jar");
    Path orders = home.resolve("plugins/orders.jar");
    Path soundPricing = Files.copy(pricing, home.resolve("pricing.sound"));
    Path soundOrders = Files.copy(orders, home.resolve("orders.sound"));
    for (int version = 1; version <= UPGRADES; version++) {
      upgrade(soundPricing, pricing, version, "bulk");
      upgrade(soundOrders, orders, version, "till");
    }
    isOver = true;
    for (Thread thread : load) {
      thread.join();
    }

    if (!failures.isEmpty()) {
      throw new AssertionError(failures.size() + " requests failed, first: " + failures.peek());
    }
    expect(send("/actuator/mortise/leaks", ""), "200 {\"leaks\":[]}");
    expect(send("/actuator/health", null), "200 {");
    for (String plugin : List.of("pricing", "orders")) {
      String meter = "/actuator/metrics/mortise.upgrades?tag=plugin:" + plugin + "&tag=outcome:";
      expect(send(meter + "committed", null), "\"value\":" + (UPGRADES - 1) + ".0");
      expect(send(meter + "refused", null), "\"value\":1.0");
    }
    System.out.println(requests + " requests, of which none failed; no plugin stayed in memory");
  }

  private void upgrade(Path sound, Path target, int version, String word) throws Exception {
    write(sound, target, version);
    expect(send("/actuator/mortise/rescan", ""), version == BAD ? "goes on serving" : "replaced by");
    expect(
        send("/orders/preview/tea?quantity=10", null),
        "\"" + word + " " + (version == BAD ? version - 1 : version) + "\"");
  }

  /** The bad version has lost the record of its result. */
  private static void write(Path sound, Path target, int version) throws IOException {
    try (JarFile in = new JarFile(sound.toFile())) {
      Manifest manifest = in.getManifest();
      manifest.getMainAttributes().putValue("Mortise-Version", "" + version);
      manifest.getMainAttributes().putValue("Implementation-Version", "" + version);
      try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(target), manifest)) {
        for (JarEntry entry : Collections.list(in.entries())) {
          boolean isLost = version == BAD && entry.getName().matches(".*\\$(Quote|Receipt).class");
          if (!isLost && !entry.getName().equals(JarFile.MANIFEST_NAME)) {
            out.putNextEntry(new JarEntry(entry.getName()));
            in.getInputStream(entry).transferTo(out);
          }
        }
      }
    }
  }

  /** The short rest between requests leaves a small machine time for the upgrades. */
  private Thread repeat(String path, String body, String expected) {
    Thread thread =
        new Thread(
            () -> {
              while (!isOver) {
                try {
                  String answer = send(path, body);
                  requests.incrementAndGet();
                  if (!answer.matches(expected)) {
                    failures.add(path + ": " + answer);
                  }
                  Thread.sleep(10);
                } catch (IOException | InterruptedException e) {
                  failures.add(path + ": " + e);
                }
              }
            });
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  /** Sends a GET, or a POST if there is a body. Returns the status and the answer. */
  private String send(String path, String body) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + path)).timeout(Duration.ofSeconds(60));
    if (body != null) {
      request.header("Content-Type", "application/json");
      request.POST(HttpRequest.BodyPublishers.ofString(body));
    }
    HttpResponse<String> response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body();
  }

  private static void expect(String answer, String part) {
    if (!answer.contains(part)) {
      throw new AssertionError("expected " + part + " in " + answer);
    }
  }
}
