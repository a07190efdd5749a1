package dev.mortise.flink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.mortise.fixtures.JarBuilder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.ExplainDetail;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecretsTest {
  private static final String SECRET = "open-sesame-4711";

  interface Db {
    String login();
  }

  @TempDir Path folder;
  @TempDir Path worker;
  private Path file;
  private String reference;

  @BeforeEach
  void write() throws Exception {
    JarBuilder.plugin(
            "db",
            """
            var password = plugin.secret("password", "");
            var port = plugin.option("port", Value.of(1), "");
            plugin.function("login", "-> STR", (context, args) -> Value.of(port.get() + "/" + password.get().asString().length()));
            plugin.function("fail", "-> STR", (context, args) -> { throw new IllegalStateException("wrong password " + password.get()); });
            """)
        .writeTo(folder.resolve("db.jar"));
    file = Files.writeString(worker.resolve("password"), SECRET + "\n");
    reference = "${file:" + file + "}";
  }

  private String[] options() {
    return new String[] {"'option.db.password' = '" + reference + "'", "'option.db.port' = '5433'"};
  }

  @Test
  void optionsReachTheWorkerAndOnlyItReadsReferences() throws Exception {
    Files.delete(file);
    TableEnvironment session = Flink.session(folder, options());
    session.explainSql("SELECT db_login()");

    Files.writeString(file, SECRET);

    assertThat(Flink.rows(session, "SELECT db_login()")).containsExactly(Row.of("5433/16"));
  }

  @Test
  void neitherThePlanNorTheJobHoldsTheSecret() throws Exception {
    StreamExecutionEnvironment streams = Flink.streams();
    StreamTableEnvironment session = StreamTableEnvironment.create(streams);
    session.executeSql(Flink.load(folder, options()));
    session.toDataStream(session.sqlQuery("SELECT db_login()")).print();

    byte[] job = InstantiationUtil.serializeObject(streams.getStreamGraph().getJobGraph());

    assertThat(new String(job, ISO_8859_1)).contains(reference).doesNotContain(SECRET);
    assertThat(session.explainSql("SELECT db_login()", ExplainDetail.JSON_EXECUTION_PLAN))
        .contains("db_login")
        .doesNotContain(SECRET, reference);
  }

  @Test
  void aFailureAndTheLogDoNotShowTheSecret() throws Exception {
    TableEnvironment session = Flink.session(folder, options());

    assertThat(Flink.failureOf(() -> Flink.rows(session, "SELECT db_fail()")))
        .contains("wrong password (secret)")
        .doesNotContain(SECRET);
    assertThat(Files.readString(Path.of(System.getProperty("org.slf4j.simpleLogger.logFile"))))
        .contains("wrong password (secret)")
        .doesNotContain(SECRET);
  }

  @Test
  void aSecretThatIsWrittenOutIsRefused() {
    PluginFolder plugins = PluginFolder.at(folder.toString()).option("db.password", SECRET);

    assertThatThrownBy(() -> plugins.bind("db", Db.class))
        .hasMessageContainingAll("db.password is a secret", "${env:NAME}")
        .hasMessageNotContaining(SECRET);
  }

  @Test
  void aMissingVariableFailsTheTaskWithItsName() {
    HostSettings settings =
        PluginFolder.at(folder.toString()).option("db.password", "${env:NO_SUCH_NAME}").settings();

    assertThatThrownBy(() -> HostLease.open(settings, uses -> uses))
        .hasMessageContaining("the environment variable NO_SUCH_NAME is not set");
  }

  @Test
  void aWatchingHostFollowsARotatedSecret() throws Exception {
    PluginFolder plugins =
        PluginFolder.at(folder.toString())
            .watch(true)
            .watchInterval(Duration.ofMillis(10))
            .option("db.password", reference);

    try (HostLease<Db> db = HostLease.open(plugins.settings(), uses -> uses.bind("db", Db.class))) {
      Files.writeString(file, "short");

      await().until(() -> db.use().login().equals("1/5"));
    }
  }
}
