import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * Upgrades the plugin {@code stock} again and again, while another thread sends it orders and calls
 * it. A failed call or an order without an answer ends the program with an exception. The stock
 * begins at ten items, so more than ten are shipped if an upgrade loses the count.
 *
 * <p>The argument is the folder of the built pipeline sample, which is left unchanged.
 */
public final class UpgradeUnderLoad {
  private static final int UPGRADES = 100;

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("pipeline");
    try {
      for (Path jar : filesIn(Path.of(args[0]))) {
        Files.copy(jar, folder.resolve(jar.getFileName()));
      }
      run(folder);
    } finally {
      for (Path jar : filesIn(folder)) {
        Files.delete(jar);
      }
      Files.delete(folder);
    }
  }

  private static void run(Path folder) throws IOException {
    try (Host host = Host.builder().pluginFolder(folder).start()) {
      AtomicBoolean done = new AtomicBoolean();
      CompletableFuture<Integer> shipped = CompletableFuture.supplyAsync(() -> order(host, done));
      long upgrades = 0;
      for (int build = 0; build < UPGRADES; build++) {
        upgrades += upgradeStock(host, build);
      }
      done.set(true);
      System.out.printf(
          "%d upgrades, every call and order answered, %d of 10 items shipped%n",
          upgrades, shipped.join());
    }
  }

  /** Orders one item at a time until told to stop and sold out, and counts those shipped. */
  private static int order(Host host, AtomicBoolean done) {
    int shipped = 0;
    while (host.call("stock.left").asLong() > 0 || !done.get()) {
      Value outcome = host.submit("orders.place", Value.of(1)).join().asValue().asList().get(0);
      if (outcome.asString().startsWith("shipped")) {
        shipped++;
      }
    }
    return shipped;
  }

  /** Changes the JAR's content, and returns how many new versions the host then started. */
  private static long upgradeStock(Host host, int build) throws IOException {
    Path jar =
        host.plugins().stream()
            .filter(plugin -> plugin.name().equals("stock"))
            .flatMap(plugin -> plugin.file().stream())
            .findFirst()
            .orElseThrow();
    try (FileSystem entries = FileSystems.newFileSystem(jar)) {
      Files.writeString(entries.getPath("build.txt"), "build " + build);
    }
    return host.rescan().stream()
        .filter(plugin -> plugin.state() == PluginState.ACTIVE && plugin.reason().isEmpty())
        .count();
  }

  private static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }
}
