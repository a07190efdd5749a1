package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.function.InterfaceUse;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The application binds an interface to a plugin that may be absent. */
class OptionalBindTest {
  public interface Tax {
    String get();

    long rate();
  }

  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder fitting(String answer) {
    return answering(
        "tax", answer, "plugin.function(\"rate\", \"-> INT\", (c, a) -> Value.of(7));", "");
  }

  private void install(JarBuilder jar) {
    rig.drop("tax.jar", jar);
    rig.host.rescan();
  }

  @Test
  void aCallWhileThePluginIsAbsentSaysSo() {
    InterfaceUse<Tax> tax = rig.start().bindOptional("tax", Tax.class);

    assertThat(tax.isPresent()).isFalse();
    assertFailure(tax.get()::rate, "tax.rate is absent", "there is no function tax.");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void itWorksOnceThePluginArrivesAndFollowsUpgrades() {
    InterfaceUse<Tax> tax = rig.start().bindOptional("tax", Tax.class);
    Tax kept = tax.get();

    install(fitting("one"));
    assertThat(tax.isPresent()).isTrue();
    assertThat(kept.get()).isEqualTo("one");
    install(fitting("two"));
    assertThat(kept.get()).isEqualTo("two");
  }

  @Test
  void aPluginThatFitsInPartServesNoMethodAndIsOneWarning() {
    InterfaceUse<Tax> tax = rig.start().bindOptional("tax", Tax.class);

    install(answering("tax", "partial"));
    rig.host.rescan();

    rig.assertState("tax", PluginState.ACTIVE);
    assertThat(tax.isPresent()).isFalse();
    assertFailure(tax.get()::get, "needs tax.rate", "does not define it");
    assertThat(rig.warnings).singleElement().asString().contains("Tax", "tax.jar", "tax.rate");
  }

  @Test
  void aMisfitAtBindingIsAWarningThatAnUpgradeMends() {
    rig.drop("tax.jar", answering("tax", "partial"));
    InterfaceUse<Tax> tax = rig.start().bindOptional("tax", Tax.class);
    assertThat(rig.warnings).singleElement().asString().contains("stays absent");

    install(fitting("one"));

    assertThat(tax.get().rate()).isEqualTo(7);
  }

  @Test
  void anUpgradeThatWouldBreakItIsRefused() {
    InterfaceUse<Tax> tax = rig.start().bindOptional("tax", Tax.class);
    install(fitting("one"));

    install(answering("tax", "partial"));

    rig.assertState("tax", PluginState.FAILED, "the application needs tax.rate");
    assertThat(tax.get().get()).isEqualTo("one");
  }

  @Test
  void thePluginMayLeaveAndReturn() {
    rig.drop("tax.jar", fitting("one"));
    InterfaceUse<Tax> tax = rig.start().bindOptional("tax", Tax.class);

    rig.host.disable("tax");
    assertThat(tax.isPresent()).isFalse();
    assertFailure(tax.get()::get, "is disabled");
    rig.host.enable("tax");
    assertThat(tax.get().get()).isEqualTo("one");
  }

  @Test
  void aRequiredBindOfTheSameInterfaceStillFails() {
    rig.start().bindOptional("tax", Tax.class);

    assertFailure(() -> rig.host.bind("tax", Tax.class), "the application needs tax.");
  }
}
