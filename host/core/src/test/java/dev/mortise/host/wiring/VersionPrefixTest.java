package dev.mortise.host.wiring;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VersionPrefixTest {
  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          v9.0        | 1.5.0  | FAILED | outside that range
          release-9.0 | 1.5.0  | FAILED | outside that range
          [V9.0,)     | 1.5.0  | FAILED | outside that range
          (,2)        | v3.0   | FAILED | outside that range
          build9      | 1.5.0  | FAILED | cannot be compared with 'build9'
          [v1, v2)    | 1.5.0  | ACTIVE | ''
          1.2         | v1.5.0 | ACTIVE | ''
          1.0-rc1     | 1.0    | ACTIVE | ''
          alpha1      | beta1  | ACTIVE | ''
          """)
  void aPrefixDoesNotCountInARangeOrAVersion(
      String range, String version, PluginState state, String reason) {
    rig.start(
        plugin -> plugin.name("old").version(version).function("f", "", (context, args) -> null),
        plugin -> plugin.name("user").use("old.f", "").versions(range));

    rig.assertState("user", state, reason);
  }

  @Test
  void theHigherVersionRunsWhateverItsPrefix() {
    rig.drop("a.jar", answering("p", "old", "plugin.version(\"1.0\");", ""));
    rig.drop("b.jar", answering("p", "new", "plugin.version(\"v2.0\");", ""));
    rig.start();

    assertThat(rig.get("p")).isEqualTo("new");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          v99.0     | FAILED | Mortise API 99.0
          >=99.0    | FAILED | Mortise API 99.0
          [99.0,)   | FAILED | Mortise API 99.0
          [99.0     | FAILED | Mortise API 99.0
          v0.1      | ACTIVE | ''
          [0.1, 99) | ACTIVE | ''
          [0.1,0.2) | ACTIVE | ''
          (,99)     | ACTIVE | ''
          """)
  void theApiVersionMayHaveAPrefixOrBeARange(String needed, PluginState state, String reason) {
    rig.drop("p.jar", answering("p", "x").attribute("Mortise-Api", needed));
    rig.start();

    rig.assertState("p.jar", state, reason);
  }
}
