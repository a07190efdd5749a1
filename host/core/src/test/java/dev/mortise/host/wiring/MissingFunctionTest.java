package dev.mortise.host.wiring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.host.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MissingFunctionTest {
  private static final int MANY = 10_000;

  @RegisterExtension final Rig rig = new Rig();

  @Test
  void everyMissingFunctionIsNamedButOnlyTheFirstAreSearchedFor() {
    rig.start(
        plugin -> {
          plugin.name("p");
          for (int i = 0; i < MANY; i++) {
            plugin.function("f" + i, "", (context, args) -> null);
          }
        },
        plugin -> {
          plugin.name("user");
          for (int i = 0; i < MANY; i++) {
            plugin.use("p.g" + i, "");
          }
        });
    String reason = rig.status("user").reason().orElseThrow();

    assertThat(reason.lines().filter(line -> line.contains("does not define it")).count())
        .isEqualTo(MANY);
    assertThat(reason.lines().filter(line -> line.contains("did you mean")).count())
        .isBetween(1L, 100L);
  }
}
