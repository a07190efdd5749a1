package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** Runs the SQL of the manual's page. The command's manual test checks its excerpt and links. */
class FlinkManualTest {
  private static final Path PAGE = Flink.ROOT.resolve("docs/flink.md");

  /** A query's comment gives its first row. */
  @Test
  void everyStatementRunsAndGivesWhatItShows() throws Exception {
    TableEnvironment session = TableEnvironment.create(Flink.client());
    session.executeSql("CREATE VIEW orders AS SELECT 'DE' AS country");
    List<String> lines =
        Pattern.compile("(?ms)^```sql\\n(.*?)^```$")
            .matcher(Files.readString(PAGE))
            .results()
            .flatMap(block -> block.group(1).lines())
            .toList();

    assertThat(lines).anyMatch(line -> line.startsWith("SELECT"));
    for (String line : lines) {
      String[] parts = line.split(";\\s*(-- )?", -1);
      String statement = parts[0].replace("/shared/plugins", Flink.CHECKOUT.toString());
      List<Row> rows = Flink.rows(session, statement);
      if (statement.startsWith("SELECT")) {
        assertThat(rows.get(0).getField(0)).as(line).hasToString(parts[1]);
      }
    }
  }

  @Test
  void everySettingIsOnThePage() {
    MortiseModuleFactory factory = new MortiseModuleFactory();

    assertThat(PAGE)
        .content()
        .contains(
            Stream.concat(factory.requiredOptions().stream(), factory.optionalOptions().stream())
                .map(ConfigOption::key)
                .map(key -> "| `" + key + "` |")
                .toList());
  }
}
