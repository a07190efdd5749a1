package dev.mortise.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShellTest extends Commands {
  private static final JarBuilder NOTES =
      JarBuilder.plugin(
          "p",
          "plugin.function(\"add\", \"VALUE\", (c, a) -> { seen.add(a.get(0).toString()); return"
              + " null; });plugin.function(\"seen\", \"-> STR\", (c, a) ->"
              + " Value.of(String.join(\"|\", seen)));",
          "final java.util.List<String> seen = new java.util.concurrent.CopyOnWriteArrayList<>();");

  private final List<String> diagnostics = new ArrayList<>();
  private Host host;
  private Shell shell;

  @BeforeEach
  void startHost() {
    host = Host.builder().pluginFolder(drop("p.jar", NOTES).getParent()).start();
    Output output = new Output(false, false);
    output.redirect(diagnostics::add);
    shell = new Shell(host, new CallCounts(), output);
  }

  @AfterEach
  void closeHost() {
    host.close();
  }

  private String seen() {
    return host.call("p.seen").toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aScriptIsReadInAnyUnicodeEncoding(String charset) throws Exception {
    for (String mark : List.of("", "\uFEFF")) {
      String script = mark + "p.add café\r\np.add 上\rp.add MAP:{\"a\":\"b\"}";
      assertThat(
              shell.executeAll(new ByteArrayInputStream(script.getBytes(Charset.forName(charset)))))
          .isTrue();
    }

    assertThat(seen()).isEqualTo("café|上|{\"a\":\"b\"}|café|上|{\"a\":\"b\"}");
  }

  @Test
  void aCommandInAnotherEncodingIsRefusedWithItsLine() throws Exception {
    byte[] script = "# café\r\np.add café\r\np.add b\r\n".getBytes(ISO_8859_1);

    assertThat(shell.executeAll(new ByteArrayInputStream(script))).isFalse();

    assertThat(diagnostics)
        .containsExactly("mortise: standard input:2: not UTF-8 text; save the file as UTF-8");
    assertThat(seen()).isEqualTo("b");
  }

  @Test
  void pastedLinesAreCommandsOfTheirOwnUntilExit() throws InterruptedException {
    shell.executeAll("# a 'comment\np.add 1\rp.add '2'\r\nexit\np.add 3");

    assertThat(seen()).isEqualTo("1|2");
  }
}
