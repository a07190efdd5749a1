package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.FileUtils;

/**
 * One query on a JobManager and two TaskManagers, with checkpoints, through an upgrade, a bad
 * upgrade and the death of a TaskManager. Rows keep arriving at every step.
 */
final class ClusterRun {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int ROWS_PER_FILE = 100;
  private static final String SECRET = "open-sesame-4711";
  private static final Map<String, String> ENVIRONMENT = Map.of("VAULT_KEY", SECRET);

  private record Result(long id, int rule, long twice, String tax, long keyLength) {}

  private final Path home;
  private final Path plugins;
  private final Cluster cluster;
  private final long begun = System.nanoTime();
  private JobClient job;
  private long written;

  private ClusterRun(Path home, Cluster cluster) {
    this.home = home;
    this.plugins = home.resolve("plugins");
    this.cluster = cluster;
  }

  public static void main(String[] args) throws Exception {
    Path home = Flink.ROOT.resolve("host/flink/target/cluster");
    FileUtils.deleteDirectory(home.toFile());
    int status = 1;
    try (Cluster cluster = new Cluster(home)) {
      new ClusterRun(home, cluster).run();
      status = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(ExceptionUtils.stringifyException(e) + "The logs are in " + home);
    }
    // Flink's client leaves threads.
    System.exit(status);
  }

  private void run() throws Exception {
    cluster.startJobManager("jobmanager");
    cluster.startTaskManager("first", ENVIRONMENT);
    cluster.startTaskManager("second", ENVIRONMENT);
    job = submit();
    feedUntil(
        "both TaskManagers run version 1, and results are committed",
        () -> logged("rule 1 (rule-1.jar) is active", "first", "second") && !results().isEmpty());
    if (Files.exists(Path.of("/proc/net/tcp"))) {
      assertThat(cluster.listeningAddresses())
          .isNotEmpty()
          .allMatch(address -> address.matches("(0{16}FFFF0000)?0100007F:.*"), "on loopback");
    }

    Jars.rule(2).writeTo(plugins.resolve("rule-2.jar"));
    feedUntil(
        "both have upgraded", () -> logged("rule 2 (rule-2.jar) is active", "first", "second"));
    long firstLate = written;

    Jars.ruleWithoutField().writeTo(plugins.resolve("rule-9.jar"));
    feedUntil("both have refused version 9", () -> logged("field twice", "first", "second"));
    assertThat(cluster.log("jobmanager")).doesNotContain("to FAILED");

    feed();
    cluster.kill("second");
    cluster.startTaskManager("third", ENVIRONMENT);
    feedUntil(
        "a third has taken the place of the killed one, and passed over version 9",
        () -> logged("rule 2 (rule-2.jar) is active", "third"));
    for (int i = 0; i < 4; i++) {
      feed();
    }
    waitUntil("every row has a result", () -> results().size() >= written, () -> {});
    job.cancel().get();

    check(firstLate);
    runJobWithItsOwnJar();
    for (String name : List.of("jobmanager", "first", "second", "third")) {
      assertThat(cluster.log(name)).doesNotContain(SECRET);
    }
  }

  private JobClient submit() throws IOException {
    Flink.copy(Flink.CHECKOUT, plugins);
    Jars.rule(1).writeTo(plugins.resolve("rule-1.jar"));
    JarBuilder.plugin(
            "vault",
            "var key = plugin.secret(\"key\", \"\"); plugin.function(\"length\", \"-> INT\","
                + " (context, args) -> Value.of(key.get().asString().length()));")
        .writeTo(plugins.resolve("vault.jar"));
    Files.createDirectories(home.resolve("in"));
    Configuration settings = cluster.client();
    Map.of(
            "parallelism.default", "2",
            "execution.checkpointing.interval", "1 s",
            "execution.checkpointing.dir", home.resolve("checkpoints").toUri().toString(),
            "restart-strategy.type", "fixed-delay",
            "restart-strategy.fixed-delay.attempts", "20")
        .forEach(settings::setString);
    TableEnvironment session = TableEnvironment.create(settings);
    session.executeSql(
        Flink.load(
            plugins.toUri(),
            "'watch' = 'true'",
            "'watch.interval' = '300 ms'",
            "'decimal.scale' = '2'",
            "'option.vault.key' = '${env:VAULT_KEY}'"));
    session.executeSql(
        """
        CREATE TABLE orders (id BIGINT, country STRING) WITH ('connector' = 'filesystem',
          'format' = 'csv', 'path' = '%s', 'source.monitor-interval' = '200 ms')
        """
            .formatted(home.resolve("in").toUri()));
    session.executeSql(
        """
        CREATE TABLE results (id BIGINT, r INT, twice BIGINT, tax STRING, key_length BIGINT)
          WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s')
        """
            .formatted(home.resolve("out").toUri()));
    return session
        .executeSql(
            """
            INSERT INTO results
            SELECT id, t.v.rule, t.v.twice, CAST(tax_rate(country) AS STRING), vault_length()
            FROM (SELECT id, country, rule_apply(id) AS v FROM orders) AS t
            """)
        .getJobClient()
        .orElseThrow();
  }

  private void check(long firstLate) throws IOException {
    List<Result> results = results();
    assertThat(results.stream().map(Result::id).sorted().toList())
        .isEqualTo(LongStream.range(0, written).boxed().toList());
    assertThat(results)
        .anyMatch(result -> result.rule() == 1)
        .allMatch(result -> result.rule() == 2 || (result.rule() == 1 && result.id() < firstLate))
        .allMatch(result -> result.twice() == 2 * result.id())
        .allMatch(result -> result.tax().equals("0.19") && result.keyLength() == SECRET.length());
    assertThat(cluster.log("jobmanager")).contains("to FAILED", "Completed checkpoint");
    say(
        "each of %d rows has one result; the %d after the upgrade have the new rule's"
            .formatted(written, written - firstLate));
  }

  /** Flink loads the job's JAR child-first, and this one has a Guava class that cannot work. */
  @SuppressWarnings("unchecked") // The source is here.
  private void runJobWithItsOwnJar() throws Exception {
    Path jar =
        new JarBuilder()
            .source("com.google.common.collect.ImmutableMap", "public class ImmutableMap {}")
            .source(
                "job.Rates",
                """
                import dev.mortise.flink.*;
                import org.apache.flink.api.common.functions.*;
                public class Rates extends RichMapFunction<String, String> {
                  interface Tax { java.math.BigDecimal rate(String country); }
                  private final PluginBinding<Tax> tax;
                  public Rates(String folder) { tax = PluginFolder.at(folder).bind("tax", Tax.class); }
                  public void open(OpenContext context) throws Exception { tax.open(getRuntimeContext()); }
                  public String map(String country) { return tax.get().rate(country).toString(); }
                  public void close() { tax.close(); }
                }
                """)
            .writeTo(home.resolve("job.jar"));
    Configuration settings = cluster.client();
    settings.set(PipelineOptions.JARS, List.of(jar.toUri().toString()));
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
      Thread.currentThread().setContextClassLoader(loader);
      var rates =
          (MapFunction<String, String>)
              loader
                  .loadClass("job.Rates")
                  .getConstructor(String.class)
                  .newInstance(plugins.toString());
      StreamExecutionEnvironment streams = new StreamExecutionEnvironment(settings, loader);

      assertThat(streams.setParallelism(1).fromData("DE", "JP").map(rates).executeAndCollect(2))
          .containsExactly("0.19", "0.10");
    } finally {
      Thread.currentThread().setContextClassLoader(outer);
    }
    say("a DataStream job with a JAR of its own has called a plugin");
  }

  private boolean logged(String text, String... names) throws IOException {
    for (String name : names) {
      if (!cluster.log(name).contains(text)) {
        return false;
      }
    }
    return true;
  }

  /** The source passes over hidden files, so it never reads half of one. */
  private void feed() throws IOException {
    List<String> lines =
        LongStream.range(written, written + ROWS_PER_FILE).mapToObj(id -> id + ",DE").toList();
    Files.move(Files.write(home.resolve("in/.draft"), lines), home.resolve("in/" + written));
    written += ROWS_PER_FILE;
  }

  /** Returns what checkpoints have committed. The sink hides the rest. */
  private List<Result> results() throws IOException {
    List<Result> results = new ArrayList<>();
    File[] parts = home.resolve("out").toFile().listFiles((folder, name) -> !name.startsWith("."));
    for (File part : parts == null ? new File[0] : parts) {
      for (String line : Files.readAllLines(part.toPath())) {
        String[] cells = line.split(",", -1);
        results.add(
            new Result(
                Long.parseLong(cells[0]),
                Integer.parseInt(cells[1]),
                Long.parseLong(cells[2]),
                cells[3],
                Long.parseLong(cells[4])));
      }
    }
    return results;
  }

  private void feedUntil(String what, Callable<Boolean> condition) throws Exception {
    waitUntil(what, condition, this::feed);
  }

  private void waitUntil(String what, Callable<Boolean> condition, Flink.Action meanwhile)
      throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.call()) {
      if (System.nanoTime() - deadline > 0 || job.getJobStatus().get().isGloballyTerminalState()) {
        throw new AssertionError("it did not come about that " + what);
      }
      meanwhile.run();
      Thread.sleep(200);
    }
    say(what);
  }

  private void say(String what) {
    System.out.printf("%3d s  %s%n", Duration.ofNanos(System.nanoTime() - begun).toSeconds(), what);
  }
}
