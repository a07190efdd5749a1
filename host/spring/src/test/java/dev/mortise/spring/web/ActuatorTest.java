package dev.mortise.spring.web;

import static dev.mortise.spring.TestApplication.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ActuatorTest {
  private static final String SECRET = "hunter2-swordfish";
  private static RunningShop shop;

  private static JarBuilder vault(String start) {
    return JarBuilder.plugin(
            "vault",
            """
            key = plugin.secret("apiKey", "");
            plugin.function("open", "-> STR", (c, a) -> { throw new Exception(key.get().asString()); });
            plugin.function("sick", "-> BLN", (c, a) -> {
              c.reportHealth(Health.down("refused " + key.get().asString()));
              return Value.of(true);
            });
            for (int i = 0; i < 600; i++) plugin.function("f" + i, "-> INT", (c, a) -> Value.of(1));
            """,
            """
            java.util.function.Supplier<Value> key;
            public void start(Context context) throws Exception {
              context.spawn("idle", process -> process.sleep(Duration.ofDays(1)));
              if (getClass().getResource("/fail") != null) throw new Exception(key.get().asString());
            }
            """)
        .resource(start, "");
  }

  @BeforeAll
  static void start(@TempDir Path folder) {
    shop =
        new RunningShop(
            folder,
            "mortise.options.vault.api-key=" + SECRET,
            "MORTISE_OPTIONS_VAULT_APIKEY=" + SECRET,
            "sun.java.command.copy=shop.jar --mortise.options.vault.api-key=" + SECRET,
            "management.endpoint.mortise.access=unrestricted",
            "management.endpoint.health.show-details=always",
            "management.endpoint.env.show-values=always",
            "management.endpoint.configprops.show-values=always");
  }

  @BeforeEach
  void deploy() {
    assertThat(shop.deploy("vault", vault("first"))).isEmpty();
  }

  @AfterEach
  void reset() throws IOException {
    shop.reset();
  }

  @AfterAll
  static void stop() {
    shop.close();
  }

  private static MeterRegistry meters() {
    return shop.context.getBean(MeterRegistry.class);
  }

  private static double upgrades(String outcome) {
    return meters().counter("mortise.upgrades", "plugin", "vault", "outcome", outcome).count();
  }

  @Test
  void theEndpointListsStatesAndReasons() {
    shop.deploy("vault", vault("fail"));

    assertThat(shop.get("/actuator/mortise"))
        .contains("\"name\":\"vault\"", "ACTIVE", "FAILED", "start failed", "(secret)");
    assertThat(shop.get("/actuator/mortise/nobody")).startsWith("404");
  }

  @Test
  void theEndpointDisablesEnablesAndRescans() {
    assertThat(shop.post("/actuator/mortise/vault/disable", "")).contains("200 ", "DISABLED");
    assertThat(shop.post("/actuator/mortise/vault/enable", "")).contains("200 ", "ACTIVE");
    vault("second").writeTo(shop.folder.resolve("vault.jar"));
    assertThat(shop.post("/actuator/mortise/rescan", "")).contains("200 ", "replaced by");
    eventually(() -> shop.post("/actuator/mortise/leaks", "").equals("200 {\"leaks\":[]}"));
  }

  @Test
  void aWrongOperationIsABadRequest() {
    assertThat(shop.post("/actuator/mortise/nobody/disable", "")).startsWith("400");
    assertThat(shop.post("/actuator/mortise/vault/explode", "")).startsWith("400");
    assertThat(shop.post("/actuator/mortise/explode", "")).startsWith("400");
  }

  @Test
  void healthFollowsReportsAndNotRefusedUpgrades() {
    shop.deploy("vault", vault("fail"));
    assertThat(shop.get("/actuator/health/mortise")).contains("200 ", "\"vault\":\"UP\"");

    shop.host.call("vault.sick");

    assertThat(shop.get("/actuator/health/mortise")).contains("503 ", "DOWN: refused (secret)");
  }

  @Test
  void upgradesAndTheirPausesAreCounted() {
    double committed = upgrades("committed");
    double refused = upgrades("refused");

    shop.deploy("vault", vault("second"));
    shop.deploy("vault", vault("fail"));
    shop.host.rescan();
    shop.deploy("vault", vault("third").omit("p/vault/Main.class"));

    assertThat(upgrades("committed")).isEqualTo(committed + 1);
    assertThat(upgrades("refused")).isEqualTo(refused + 2);
    assertThat(meters().get("mortise.upgrade.pause").timers())
        .hasSize(2)
        .allMatch(timer -> timer.totalTime(TimeUnit.NANOSECONDS) > 0);
  }

  @ParameterizedTest
  @CsvSource({
    "price-rules-1.0, price-rules-1.1, 1",
    "Price.Rules_v1, price-rules-2.0-SNAPSHOT, 1",
    "3for2, 3for2-2, 1",
    "price-rules-1.0, price-lists-1.1, 0"
  })
  void anUnreadableJarCountsAsRefusedIfTheHostTakesItForAnUpgrade(
      String running, String unreadable, int refusals) throws IOException {
    shop.deploy(running, JarBuilder.plugin("pricing", ""));
    Counter refused =
        meters().counter("mortise.upgrades", "plugin", "pricing", "outcome", "refused");
    double before = refused.count();

    Files.writeString(shop.folder.resolve(unreadable + ".jar"), "no archive");
    String failed = shop.host.rescan().get(0).name();

    // The host reports the health of a failed plugin only if it is no upgrade.
    assertThat(shop.host.health().containsKey(failed)).isEqualTo(refusals == 0);
    assertThat(refused.count()).isEqualTo(before + refusals);
  }

  @Test
  void processesAndPluginsAreGauged() {
    eventually(
        () -> meters().get("mortise.processes").tag("state", "waiting").gauge().value() == 1);

    assertThat(meters().get("mortise.plugins").tag("state", "active").gauge().value()).isEqualTo(3);
  }

  @Test
  void callsAndFailuresAreCountedUnderALimitedNumberOfNames() {
    shop.deploy("orders", Orders.version("1"));
    shop.get("/orders/1");
    shop.get("/orders/2");
    shop.get("/orders/broken");
    for (int i = 0; i < 600; i++) {
      shop.host.call("vault.f" + i);
    }

    eventually(
        () -> meters().get("mortise.calls").tag("name", "GET /orders/{id}").timer().count() == 2);
    assertThat(meters().get("mortise.failures").tag("name", "GET /orders/broken").counter().count())
        .isEqualTo(1);
    assertThat(meters().get("mortise.calls").timers()).hasSize(501);
    assertThat(meters().get("mortise.calls").tag("name", "(other)").timer().count())
        .isGreaterThan(100);
  }

  @Test
  void noEndpointShowsASecret() {
    assertThatThrownBy(() -> shop.host.call("vault.open")).isInstanceOf(PluginException.class);
    shop.host.call("vault.sick");
    shop.deploy("vault", vault("fail"));

    assertThat(List.of("env", "configprops", "mortise", "health", "metrics/mortise.failures"))
        .allSatisfy(
            endpoint ->
                assertThat(shop.get("/actuator/" + endpoint))
                    .contains("vault")
                    .doesNotStartWith("404")
                    .doesNotContain(SECRET));
  }
}
