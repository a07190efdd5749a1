package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

class ExportedApiTest {
  @Test
  void theModuleUsesOnlyPackagesThatTheHostExportsToAll() {
    StringWriter report = new StringWriter();
    PrintWriter out = new PrintWriter(report, true);
    String classes = JarBuilder.locationOf(PluginFolder.class).toString();

    assertThat(ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, classes)).isZero();

    assertThat(
            Pattern.compile("dev\\.mortise\\.host\\S*|com\\.(google|fasterxml)\\S*")
                .matcher(report.toString())
                .results()
                .map(MatchResult::group))
        .containsOnly("dev.mortise.host", "dev.mortise.host.settings", "dev.mortise.host.status");
  }
}
