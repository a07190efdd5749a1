package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PluginModuleTest {
  @TempDir static Path names;
  private static TableEnvironment session;

  @TempDir Path folder;

  private static JarBuilder naming(String plugin, String more, String... entries) {
    StringBuilder statements = new StringBuilder(more);
    for (String entry : entries) {
      statements.append(
          "plugin.function(\"%s\", \"-> STR\", (context, args) -> Value.of(\"%s.%s\"));"
              .formatted(entry, plugin, entry));
    }
    return JarBuilder.plugin(plugin, statements.toString());
  }

  @BeforeAll
  static void load() throws Exception {
    naming("a", "plugin.option(\"n\", Value.of(1), \"\");", "b_c", "rateOf", "total", "toTal")
        .writeTo(names.resolve("a.jar"));
    naming("a_b", "", "c").writeTo(names.resolve("a_b.jar"));
    naming("json", "", "value").writeTo(names.resolve("json.jar"));
    naming("late", "plugin.use(\"gone.f\", \"-> INT\");", "f").writeTo(names.resolve("late.jar"));
    session = Flink.session(names);
  }

  @Test
  void theFoldersFunctionsAreListedOnceAndTheBundledOnesAreNot() {
    assertThat(session.listFunctions())
        .contains("a_rateof", "a_b_c")
        .noneMatch(name -> name.matches("a\\..*|ssm_.*|run_.*"));
  }

  @Test
  void capitalsDoNotCountAndTheNameWithItsDotIsExact() throws Exception {
    assertThat(Flink.rows(session, "SELECT A_RATEOF(), `a.b_c`(), `a_b.c`(), `json.value`()"))
        .containsExactly(Row.of("a.rateOf", "a.b_c", "a_b.c", "json.value"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a_b_c()     | a_b_c stands for a.b_c and a_b.c; write the name with its dot in backticks
          a_total()   | a_total stands for a.toTal and a.total; SQL does not tell capitals
          `a.total`() | rename one of them
          late_f()    | late (late.jar) is waiting
          """)
  void aNameThatLeadsToNoOneFunctionIsRefusedWithTheReason(String call, String reason) {
    assertThat(Flink.failureOf(() -> session.sqlQuery("SELECT " + call))).contains(reason);
  }

  @Test
  void aColumnMayHaveTheNameOfARefusedFunction() {
    assertThat(
            session
                .sqlQuery("SELECT a_b_c FROM (VALUES (1)) AS t(a_b_c)")
                .getResolvedSchema()
                .getColumnNames())
        .containsExactly("a_b_c");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'wacth' = 'true'           | Unsupported options
          'watch.interval' = '0 s'   | must be at least 1 ms
          'decimal.scale' = '39'     | must be from 0 to 38
          'option.n' = '1'           | 'n' is not an option's name
          'option.a.m' = '1'         | a has no such option
          'option.a.n' = 'x'         | cannot read the value as INT
          'lock' = '/no/such.lock'   | /no/such.lock does not exist
          'lock' = 'remote://u:p@b/' | a location holds a password
          """)
  void aWrongSettingIsRefusedAtLoad(String setting, String reason) {
    assertThat(Flink.failureOf(() -> Flink.session(names, setting))).contains(reason);
  }

  @Test
  void aFolderThatIsNotThereIsRefusedAtLoad() {
    Path missing = folder.resolve("missing");

    assertThat(Flink.failureOf(() -> Flink.session(missing)))
        .contains("the plugin folder " + missing + " cannot be mirrored");
  }

  @Test
  void aFolderOfWhichTheLockFilePinsNothingIsRefusedAtLoad() {
    Path lock = folder.resolve("mortise.lock");
    Host.builder().writeLockFile(lock);
    Jars.rule(1).writeTo(folder.resolve("plugins/rule.jar"));

    assertThat(
            Flink.failureOf(
                () -> Flink.session(folder.resolve("plugins"), "'lock' = '" + lock + "'")))
        .contains("plugins/rule.jar is not listed in " + lock);
  }

  @Test
  void theScaleOfDecimalsCanBeSet() throws Exception {
    assertThat(
            Flink.session(Flink.CHECKOUT, "'decimal.scale' = '4'")
                .sqlQuery("SELECT tax_rate('DE')")
                .getResolvedSchema()
                .getColumnDataTypes())
        .hasToString("[DECIMAL(38, 4)]");
  }

  @Test
  void aWatchingSessionPlansLaterQueriesAgainstLaterFiles() throws Exception {
    TableEnvironment watching = Flink.watching(folder);

    Jars.rule(1).writeTo(folder.resolve("rule.jar"));

    await()
        .pollInSameThread()
        .until(() -> List.of(watching.listFunctions()).contains("rule_apply"));
  }

  @Test
  void planningStartsNoPluginAndKeepsNoMirror() throws Exception {
    Path trace = folder.resolve("trace");
    JarBuilder.plugin(
            "p",
            "java.nio.file.Files.writeString(TRACE,"
                + " Main.class.getResource(\"Main.class\").getPath()); plugin.function(\"f\", \"->"
                + " INT\", (context, args) -> Value.of(1));",
            "static final java.nio.file.Path TRACE = java.nio.file.Path.of(\""
                + trace
                + "\"); public void initialize(Context context) throws Exception {"
                + " java.nio.file.Files.delete(TRACE); }")
        .writeTo(folder.resolve("plugins/p.jar"));

    Flink.session(folder.resolve("plugins")).explainSql("SELECT p_f()");

    Path loadedFrom = Path.of(Files.readString(trace).replaceAll("^file:|!.*", ""));
    assertThat(loadedFrom).hasFileName("p.jar").doesNotExist();
    assertThat(MirrorTest.mirrorsOf(folder)).isEmpty();
  }
}
