package dev.mortise.host.isolation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.host.call.HostThreads;
import dev.mortise.host.config.Settings;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ChildOutputTest {
  private final Settings settings = new Settings();
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  /** Forwards a child's error output, and returns what is kept of it. */
  private List<String> forward(byte[] errors) {
    return forward(new byte[0], errors);
  }

  private List<String> forward(byte[] out, byte[] errors) {
    PrintStream original = System.err;
    System.setErr(new PrintStream(printed, true, UTF_8));
    try {
      HostThreads threads = new HostThreads();
      ChildOutput output =
          new ChildOutput(
              new ByteArrayInputStream(out),
              new ByteArrayInputStream(errors),
              () -> "tax",
              settings,
              threads);
      assertThat(threads.join(Duration.ofSeconds(30))).isEmpty();
      return output.finish();
    } finally {
      System.setErr(original);
    }
  }

  private List<String> forward(String errors) {
    return forward(errors.getBytes(UTF_8));
  }

  @Test
  void eachLineAppearsUnderThePluginsNameEvenWithoutALineEnd() {
    forward("one\r\ntwo");

    assertThat(printed.toString(UTF_8).lines()).containsExactly("[tax] one", "[tax] two");
  }

  @Test
  void aLongLineIsPrintedInPartsAndNothingIsLost() {
    String line = "a\uD83D\uDE00".repeat(50_000);

    forward(line);

    List<String> parts = printed.toString(UTF_8).lines().map(part -> part.substring(6)).toList();
    assertThat(parts).allMatch(part -> part.length() < 20_000);
    assertThat(String.join("", parts)).isEqualTo(line);
  }

  @Test
  void littleIsKeptOfMuchBinaryOutput() {
    byte[] noise = new byte[1 << 20];
    new Random(15).nextBytes(noise);

    assertThat(String.join("", forward(noise))).hasSizeBetween(1, 4000);
  }

  @Test
  void aStackTraceDoesNotPushOutItsMessages() {
    String frames = "\tat p.Main.run(Main.java:1)\n".repeat(30);

    List<String> kept = forward("Failed: no port\n" + frames + "Caused by: in use\n" + frames);

    assertThat(kept).contains("Failed: no port", "Caused by: in use");
  }

  @Test
  void nothingPushesOutTheCauseOfANativeCrash() {
    String out =
        "# A heading that the plugin prints\n".repeat(30)
            + "#\n# A fatal error has been detected by the Java Runtime Environment:\n#\n"
            + "#  SIGSEGV (0xb) at pc=0x1\n"
            + "# Advice on reporting it\n".repeat(30);
    String errors = "A warning\n".repeat(30) + "The last warning\n";

    List<String> kept = forward(out.getBytes(UTF_8), errors.getBytes(UTF_8));

    assertThat(kept)
        .containsSubsequence("The last warning", "#  SIGSEGV (0xb) at pc=0x1")
        .noneMatch(line -> line.contains("heading"))
        .hasSizeLessThan(30);
  }

  @Test
  void aSecretOfSeveralLinesIsHidden() {
    String key = "-----BEGIN KEY-----\nMIIEvQIBADAN\nBgkqhkiG9w0B\n-----END KEY-----\n";
    settings.secrets.add(key);

    List<String> kept = forward("bad key: " + key);

    assertThat(printed.toString(UTF_8) + kept).contains("bad key").doesNotContain("MIIE", "Bgkq");
  }

  @Test
  void aSecretIsHiddenWhereALongLineIsCut() {
    settings.secrets.add("open sesame");

    forward("open sesame, ".repeat(20_000));

    assertThat(printed.toString(UTF_8).replace("\n[tax] ", "")).doesNotContain("open", "sesame");
  }
}
