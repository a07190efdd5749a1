package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.annotation.DataTypeHint;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.types.Row;
import org.apache.flink.util.ExceptionUtils;

/**
 * Rows per second with the checkout sample's {@code tax.rate}, and with its logic as a plain
 * function. The sides take turns in one JVM, after a run of each to warm up. A run is timed from
 * its first row to its last, with one task, and with the folder being watched.
 */
public final class Throughput {
  private static final double TARGET = 0.8;
  private static final int GENERATED_PER_ORDER = 4;
  private static final List<String> COUNTRIES = List.of("DE", "FR", "GB", "JP");

  private static volatile long firstRow;
  private static volatile long lastRow;

  /** The body of the sample's {@code TaxPlugin}. */
  public static final class PlainRate extends ScalarFunction {
    private static final Map<String, String> RATES =
        Map.of("DE", "0.19", "FR", "0.20", "GB", "0.20", "JP", "0.10");

    public @DataTypeHint("DECIMAL(38, 18)") BigDecimal eval(String country) {
      String rate = RATES.get(country);
      if (rate == null) {
        throw new IllegalArgumentException("no rate for " + country);
      }
      return new BigDecimal(rate);
    }
  }

  /** Passes a row's number on, and notes when the first and the last go by. */
  public static final class Timed extends ScalarFunction {
    public Long eval(Long id, Integer rows) {
      if (id == 1) {
        firstRow = System.nanoTime();
      } else if (id == rows.longValue()) {
        lastRow = System.nanoTime();
      }
      return id;
    }
  }

  private final StreamExecutionEnvironment streams = Flink.streams();
  private final StreamTableEnvironment session = StreamTableEnvironment.create(streams);
  private final int rounds;
  private final int rows;

  private Throughput(boolean once) throws Exception {
    rounds = once ? 1 : 5;
    rows = once ? 10_000 : 1_000_000;
  }

  public static void main(String[] args) throws IOException {
    boolean once = List.of(args).contains("--once");
    Path orders = Files.createTempFile("orders", ".csv");
    int status = 1;
    try {
      status = new Throughput(once).run(orders) >= TARGET || once ? 0 : 1;
    } catch (Exception | AssertionError e) {
      System.err.println(ExceptionUtils.stringifyException(e));
    } finally {
      Files.delete(orders);
    }
    // The MiniCluster's threads are no daemons.
    System.exit(status);
  }

  private double run(Path orders) throws Exception {
    define(orders);
    assertThat(
            Flink.rows(
                session,
                "SELECT tax_rate(c) = plain_rate(c) FROM (VALUES ('DE'), ('FR'), ('GB'), ('JP')) AS"
                    + " t(c)"))
        .containsExactlyElementsOf(Collections.nCopies(COUNTRIES.size(), Row.of(true)));
    System.out.println("| Job | Plain function, rows/s | Plugin, rows/s | Ratio | Target |");
    System.out.println("|---|---|---|---|---|");
    double ratio =
        compare(
            "Parse CSV orders, compute each one's tax, discard it",
            "SELECT timed(id, ROWS), customer, amount * RATE(country) FROM orders",
            rows,
            Double.toString(TARGET));
    compare(
        "The call alone, on generated rows",
        "SELECT timed(f0, ROWS), '', RATE(CASE WHEN MOD(f0, 2) = 0 THEN 'DE' ELSE 'JP' END) FROM"
            + " numbers",
        GENERATED_PER_ORDER * rows,
        "None");
    return ratio;
  }

  private void define(Path orders) throws IOException {
    Random random = new Random(1);
    try (BufferedWriter out = Files.newBufferedWriter(orders)) {
      for (int id = 1; id <= rows; id++) {
        out.write(id + ",customer-" + random.nextInt(100_000) + ",");
        out.write(COUNTRIES.get(random.nextInt(COUNTRIES.size())) + ",");
        out.write(BigDecimal.valueOf(random.nextInt(100_000), 2) + ",2026-03-01 12:30:45\n");
      }
    }
    session.executeSql(Flink.load(Flink.CHECKOUT, "'watch' = 'true'"));
    session.createTemporarySystemFunction("plain_rate", PlainRate.class);
    session.createTemporarySystemFunction("timed", Timed.class);
    session.createTemporaryView(
        "numbers", streams.fromSequence(1, (long) GENERATED_PER_ORDER * rows));
    session.executeSql(
        """
        CREATE TABLE orders
          (id BIGINT, customer STRING, country STRING, amount DECIMAL(10, 2), placed TIMESTAMP(3))
          WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s')
        """
            .formatted(orders.toUri()));
    session.executeSql(
        "CREATE TABLE taxes (id BIGINT, customer STRING, tax DECIMAL(38, 9)) WITH ('connector' ="
            + " 'blackhole')");
  }

  private double compare(String job, String query, int count, String target) throws Exception {
    List<Double> plain = new ArrayList<>();
    List<Double> plugin = new ArrayList<>();
    for (int round = rounds == 1 ? 0 : -1; round < rounds; round++) {
      if (round == 0) {
        plain.clear();
        plugin.clear();
      }
      plain.add(rowsPerSecond(query.replace("RATE", "plain_rate"), count));
      plugin.add(rowsPerSecond(query.replace("RATE", "tax_rate"), count));
    }
    double ratio =
        median(IntStream.range(0, rounds).mapToObj(i -> plugin.get(i) / plain.get(i)).toList());
    System.out.printf(
        "| %s | %s | %s | %.2f | %s |%n", job, summary(plain), summary(plugin), ratio, target);
    return ratio;
  }

  private double rowsPerSecond(String query, int count) throws Exception {
    session
        .executeSql("INSERT INTO taxes " + query.replace("ROWS", Integer.toString(count)))
        .await();
    assertThat(lastRow - firstRow).isPositive();
    return count * 1e9 / (lastRow - firstRow);
  }

  private static double median(List<Double> figures) {
    return figures.stream().sorted().toList().get(figures.size() / 2);
  }

  private static String summary(List<Double> figures) {
    return "%,.0f (%,.0f to %,.0f)"
        .formatted(median(figures), Collections.min(figures), Collections.max(figures));
  }
}
