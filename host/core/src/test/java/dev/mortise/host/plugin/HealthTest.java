package dev.mortise.host.plugin;

import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Health;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What plugins report of their health, and what the host shows. */
class HealthTest {
  private static final String FAILS = "c.reportHealth(Health.down(\"new\")); throw new Error();";
  private static final String SLOW = "c.reportHealth(Health.degraded(\"slow\"));";

  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder db(String configure, String start) {
    return JarBuilder.plugin(
        "db",
        configure,
        "public void start(Context c) { "
            + start
            + " } public void stop(Context c) { c.reportHealth(Health.down(\"stopped\")); }");
  }

  @Test
  void theStatusShowsTheLatestReport() {
    rig.live();
    assertThat(rig.status("test").health()).isEmpty();
    assertThat(rig.host.health()).containsEntry("test", Health.up());

    rig.context.reportHealth(Health.down("no database"));
    rig.assertState("test", PluginState.ACTIVE);
    assertThat(rig.status("test").health()).contains(Health.down("no database"));
    assertThat(rig.host.health()).containsEntry("test", Health.down("no database"));

    rig.context.reportHealth(Health.up());
    assertThat(rig.status("test").health()).contains(Health.up());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "plugin.exclusive();"})
  void aRefusedUpgradeLeavesTheServingVersionsHealth(String configure) {
    rig.drop("db.jar", db(configure, SLOW));
    Host host = rig.start();

    rig.drop("db.jar", db(configure, FAILS));
    host.rescan();

    rig.assertState("db", PluginState.FAILED);
    assertThat(rig.status("db").health()).isEmpty();
    assertThat(host.health()).containsEntry("db", Health.degraded("slow"));
  }

  @Test
  void anUnreadableUpgradeUnderAnotherNameMakesNothingUnhealthy() throws IOException {
    Path jar = rig.drop("storage.jar", db("", ""));
    Host host = rig.start();

    Files.writeString(jar, "half");
    host.rescan();

    rig.assertState("storage", PluginState.FAILED);
    assertThat(host.health().values()).containsOnly(Health.up());
  }

  @Test
  void aNewVersionBeginsWithNoReport() {
    rig.drop("db.jar", db("", SLOW));
    Host host = rig.start();

    rig.drop("db.jar", db("", ""));
    host.rescan();

    assertThat(rig.status("db").health()).isEmpty();
  }

  @Test
  void aPluginThatCannotRunIsDownUnlessItIsDisabled() {
    rig.drop("db.jar", db("", FAILS));
    Host host = rig.start();
    assertThat(host.health().get("db").toString()).contains("DOWN", "db.jar", "start failed");

    host.disable("db");

    assertThat(host.health()).doesNotContainKey("db");
  }

  @Test
  void listenersHearEachChangeOfHealthOnce() {
    List<String> heard = new CopyOnWriteArrayList<>();
    rig.live(rig.builder().onPluginChange(status -> heard.add(status.toString())));
    heard.clear();

    rig.context.reportHealth(Health.down("no database"));
    eventually(() -> heard.size() == 1);
    rig.context.reportHealth(Health.down("no database"));
    rig.host.rescan();
    rig.context.reportHealth(Health.up());
    eventually(() -> heard.size() >= 2);

    assertThat(heard)
        .containsExactly(
            "test (class path) is active (health DOWN: no database)",
            "test (class path) is active (health UP)");
  }

  @Test
  void aReportInStartComesWithTheFirstStatus() {
    List<PluginStatus> heard = new CopyOnWriteArrayList<>();
    rig.drop("db.jar", db("", SLOW));

    rig.start(rig.builder().onPluginChange(heard::add));

    assertThat(heard)
        .filteredOn(status -> status.name().equals("db"))
        .singleElement()
        .satisfies(status -> assertThat(status.health()).contains(Health.degraded("slow")));
  }

  @Test
  void aListenerCanDisableThePluginThatReportedInACall() {
    CompletableFuture<List<PluginStatus>> disabled = new CompletableFuture<>();
    rig.drop(
        "db.jar", db("plugin.function(\"f\", \"\", (c, a) -> { " + SLOW + " return null; });", ""));
    rig.start(
        rig.builder()
            .onPluginChange(
                status -> {
                  if (status.health().isPresent()) {
                    disabled.complete(rig.host.disable(status.name()));
                  }
                }));

    rig.host.call("db.f");

    eventually(disabled::isDone);
    assertThat(rig.host.hasFunction("db.f")).isFalse();
  }
}
