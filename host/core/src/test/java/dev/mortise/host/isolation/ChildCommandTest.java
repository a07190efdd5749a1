package dev.mortise.host.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.host.settings.Isolation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChildCommandTest {
  private static List<String> wordsWith(String option) throws IOException {
    try (ChildCommand command = new ChildCommand()) {
      Isolation isolation = Isolation.defaults().withJvmOptions(List.of(option));
      return command.describe(isolation, Path.of("sockets"), "a.jar").command();
    }
  }

  @Test
  void theCollectorIsSerialUnlessAnOptionChoosesAnother() throws IOException {
    assertThat(wordsWith("-Xss2m")).contains("-XX:+UseSerialGC");
    assertThat(wordsWith("-XX:+UseG1GC")).doesNotContain("-XX:+UseSerialGC");
  }
}
