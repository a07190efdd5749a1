package dev.mortise.host.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.util.function.IntSupplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A call of an extension meets an upgrade as any other call does. */
class ExtensionUpgradeTest extends Upgrades {
  private static final String VERSION =
      """
      public class Version implements java.util.function.IntSupplier {
        public int getAsInt() {
          return Version.class.getResource("/second") == null ? 1 : 2;
        }
      }
      """;

  @Override
  JarBuilder pack(Edition edition) {
    JarBuilder jar =
        edition
            .pack()
            .source("p.Version", VERSION)
            .service(IntSupplier.class.getName(), "p.Version");
    return edition.version == 1 ? jar : jar.resource("second", "");
  }

  private IntSupplier extension() {
    return rig.host.extensions(IntSupplier.class).get(0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itDoesNotReachANewVersionThatThenFails(boolean newVersionHasCalledIt) {
    start(v1("a"));
    IntSupplier version = extension();
    Background<?> upgrade =
        upgradeUntilPause(
            v2("a")
                .onStart(
                    c -> {
                      if (newVersionHasCalledIt) {
                        assertThat(version.getAsInt()).isEqualTo(2);
                      }
                      pause.block();
                    })
                .failingIn(Edition.Callback.START));
    Background<Integer> caller = untilItWaits(version::getAsInt);

    pause.release();
    upgrade.join();

    assertRefused("a", "a bad release");
    assertThat(caller.join()).isEqualTo(1);
  }
}
