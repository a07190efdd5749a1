package dev.mortise.flink;

import static org.apache.flink.table.api.Expressions.$;
import static org.apache.flink.table.api.Expressions.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.host.Host;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.PlanReference;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The checkout sample's JARs, as they were built, on the MiniCluster. */
class CheckoutSampleTest {
  private static final String PRICE = "checkout_price(ROW('DE', ARRAY[ROW('12.50', 4)]))";
  private static TableEnvironment session;

  @BeforeAll
  static void load() throws Exception {
    session = Flink.session(Flink.CHECKOUT.toUri());
  }

  @Test
  void anOrderIsPricedThroughFourPlugins() throws Exception {
    assertThat(Flink.rows(session, "SELECT " + PRICE))
        .containsExactly(Row.of(Row.of("50.00", "2.50", "9.02", "56.52")));
  }

  @Test
  void valuesOfAPluginTypeCrossAsText() throws Exception {
    String query =
        "SELECT money_sum(), money_sum(money_of('1.5'), '2', 0.25), money_times('12.50', 4),"
            + " money_times('50', tax_rate('DE'))";

    assertThat(Flink.rows(session, query)).containsExactly(Row.of("0.00", "3.75", "50.00", "9.50"));
  }

  @Test
  void aBatchQueryCallsInAJoinAFilterAndAnAggregate() throws Exception {
    Configuration settings = Flink.client();
    settings.setString("execution.runtime-mode", "batch");
    TableEnvironment batch = TableEnvironment.create(settings);
    batch.executeSql(Flink.load(Flink.CHECKOUT));
    String query =
        """
        SELECT CAST(SUM(tax_rate(a)) AS DOUBLE)
        FROM UNNEST(ARRAY['DE', 'FR', 'JP']) AS x(a)
          JOIN UNNEST(ARRAY['DE', 'JP']) AS y(b) ON tax_rate(a) > tax_rate(b)
        WHERE discount_rate(CHAR_LENGTH(b)) = '0'
        """;

    assertThat(Flink.rows(batch, query)).containsExactly(Row.of(0.59));
  }

  @Test
  void aCompiledPlanOfTheTableApiCallsToo() throws Exception {
    session.executeSql("CREATE TABLE rates (r DECIMAL(38, 18)) WITH ('connector' = 'blackhole')");
    String plan =
        session
            .fromValues("DE")
            .select(call("tax_rate", $("f0")))
            .insertInto("rates")
            .compilePlan()
            .asJsonString();

    TableResult result = session.executePlan(PlanReference.fromJsonString(plan));
    result.await();

    String job = result.getJobClient().orElseThrow().getJobID().toString();
    assertThat(Reported.values(job, "tax.rate", "calls")).containsExactly(1L);
  }

  @Test
  void callsOfOneFunctionInOneOperatorAreCountedTogether() throws Exception {
    TableResult result =
        session.executeSql(
            "SELECT tax_rate(c), tax_rate('JP') FROM UNNEST(ARRAY['DE', 'FR', CAST(NULL AS"
                + " STRING)]) AS t(c)");
    String job = result.getJobClient().orElseThrow().getJobID().toString();

    assertThat(result.collect())
        .toIterable()
        .map(row -> row.<BigDecimal>getFieldAs(0))
        .containsExactly(
            new BigDecimal("0.190000000000000000"), new BigDecimal("0.200000000000000000"), null);
    assertThat(Reported.values(job, "tax.rate", "calls")).containsExactly(5L);
    assertThat(Reported.values(job, "tax.rate", "failures")).containsExactly(0L);
  }

  @Test
  void aFailureInAPluginFailsTheTaskWithItsMessageAndIsCounted() {
    TableResult result = session.executeSql("SELECT tax_rate('XX')");
    String job = result.getJobClient().orElseThrow().getJobID().toString();

    assertThat(Flink.failureOf(() -> result.collect().next()))
        .contains("no rate for XX; known are [DE, FR, GB, JP] [in tax.rate]");
    assertThat(Reported.values(job, "tax.rate", "failures")).containsExactly(1L);
  }

  /** The arguments are constant, so this also fails if the planner evaluates the call. */
  @Test
  void theSaleTakesOverInARunningQuery(@TempDir Path folder) throws Exception {
    Flink.copy(Flink.CHECKOUT, folder);
    String sale = "sale-" + Host.version() + ".jar";

    try (RunningQuery query = new RunningQuery(Flink.watching(folder), PRICE + " AS bill")) {
      assertThat(total(query.next())).isEqualTo("56.52");
      Files.copy(Flink.ROOT.resolve("samples/target/upgrades/" + sale), folder.resolve(sale));

      assertThat(total(query.readUntil(row -> !total(row).equals("56.52")))).isEqualTo("47.60");
    }
  }

  private static String total(Row row) {
    return row.<Row>getFieldAs("bill").getFieldAs("total");
  }
}
