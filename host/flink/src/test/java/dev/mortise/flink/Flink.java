package dev.mortise.flink;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.ExceptionUtils;

/** The one MiniCluster of this JVM, on loopback, and sessions that submit to it. */
final class Flink {
  static final Path ROOT = Path.of(System.getProperty("mortise.root"));
  static final Path CHECKOUT = ROOT.resolve("samples/target/checkout");
  static final String LOOPBACK = "127.0.0.1";

  private static MiniCluster cluster;

  private Flink() {}

  /** Returns the settings that keep every port of Flink on loopback. */
  static Configuration onLoopback() {
    Configuration settings = new Configuration();
    Stream.of(
            "rest.address",
            "rest.bind-address",
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host")
        .forEach(key -> settings.setString(key, LOOPBACK));
    return settings;
  }

  private static synchronized int restPort() throws Exception {
    if (cluster == null) {
      Configuration settings = onLoopback();
      settings.setString("rest.bind-port", "0");
      settings.setString("metrics.reporter.test.factory.class", "dev.mortise.flink.Reported");
      cluster =
          new MiniCluster(
              new MiniClusterConfiguration.Builder()
                  .setConfiguration(settings)
                  .setNumTaskManagers(1)
                  .setNumSlotsPerTaskManager(4)
                  .build());
      cluster.start();
      Runtime.getRuntime().addShutdownHook(new Thread(() -> cluster.closeAsync().join()));
    }
    return cluster.getRestAddress().get().getPort();
  }

  static Configuration client() throws Exception {
    Configuration settings = onLoopback();
    Map.of(
            "execution.target", "remote",
            "rest.port", Integer.toString(restPort()),
            "parallelism.default", "1",
            "restart-strategy.type", "none",
            "table.local-time-zone", "UTC")
        .forEach(settings::setString);
    return settings;
  }

  static StreamExecutionEnvironment streams() throws Exception {
    return new StreamExecutionEnvironment(client());
  }

  /** Returns a session with the module loaded. More options are given as {@code 'a' = 'b'}. */
  static TableEnvironment session(Object folder, String... options) throws Exception {
    TableEnvironment session = TableEnvironment.create(client());
    session.executeSql(load(folder, options));
    return session;
  }

  static TableEnvironment watching(Object folder) throws Exception {
    return session(folder, "'watch' = 'true'", "'watch.interval' = '20 ms'");
  }

  static String load(Object folder, String... options) {
    List<String> all = new ArrayList<>(List.of(options));
    all.add("'folder' = '" + folder.toString().replace("'", "''") + "'");
    return "LOAD MODULE mortise WITH (" + String.join(", ", all) + ")";
  }

  static List<Row> rows(TableEnvironment session, String query) throws Exception {
    List<Row> rows = new ArrayList<>();
    try (CloseableIterator<Row> results = session.executeSql(query).collect()) {
      results.forEachRemaining(rows::add);
    }
    return rows;
  }

  /** Returns all that Flink would print of a failure, since it wraps ours many times. */
  static String failureOf(Action action) {
    try {
      action.run();
    } catch (Exception e) {
      return ExceptionUtils.stringifyException(e);
    }
    throw new AssertionError("nothing failed");
  }

  /** What {@link #failureOf} runs. */
  interface Action {
    void run() throws Exception;
  }

  static void copy(Path from, Path to) {
    try (Stream<Path> paths = Files.walk(from)) {
      for (Path path : paths.filter(Files::isRegularFile).toList()) {
        Path target = to.resolve(from.relativize(path).toString());
        Files.createDirectories(target.getParent());
        Files.copy(path, target, StandardCopyOption.REPLACE_EXISTING);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
