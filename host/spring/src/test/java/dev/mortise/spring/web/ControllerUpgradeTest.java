package dev.mortise.spring.web;

import static dev.mortise.spring.TestApplication.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ControllerUpgradeTest extends ShopTests {
  private static final String DRAINING = "Drain.finish";

  @ParameterizedTest
  @ValueSource(strings = {"blocking", "callable", "deferred", "streamed"})
  void aRequestInFlightEndsInTheOldVersion(String route) throws Exception {
    shop.deploy("orders", Orders.version("1"));
    var inFlight = shop.begin("GET", "/orders/" + route, "");
    shop.desk.arrived.acquire();

    Future<String> upgrade =
        RunningShop.beginUntil(DRAINING, () -> shop.deploy("orders", Orders.version("2")));
    assertThat(shop.desk.notes).doesNotContain("closed 1");
    shop.desk.release.complete(null);

    assertThat(RunningShop.text(inFlight.get())).isEqualTo("200 1");
    assertThat(upgrade.get()).isEmpty();
    assertThat(shop.get("/orders/version")).isEqualTo("200 2");
    assertThat(shop.desk.notes).contains("closed 1");
  }

  @Test
  void aRequestThatHasTimedOutHoldsNoUpgradeBack() {
    shop.deploy("orders", Orders.version("1"));
    assertThat(shop.get("/orders/never")).startsWith("503");

    assertThat(shop.deploy("orders", Orders.version("2"))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"orders", "single"})
  void noRequestFailsWhileVersionsComeAndAreRefused(String plugin) throws Exception {
    shop.deploy(plugin, Orders.version("0"));
    Set<String> answers = ConcurrentHashMap.newKeySet();
    AtomicBoolean isOver = new AtomicBoolean();
    ExecutorService clients = Executors.newCachedThreadPool();
    List<Future<?>> load = new ArrayList<>();
    for (String path : List.of("/orders/version", "/orders/quick", "/orders/quick")) {
      load.add(
          clients.submit(
              () -> {
                while (!isOver.get()) {
                  answers.add(shop.get(path));
                }
              }));
    }

    try {
      for (String version : List.of("1", "2")) {
        assertThat(shop.deploy(plugin, Orders.version("bad", "orders.fails=true"))).isNotEmpty();
        assertThat(shop.deploy(plugin, Orders.version(version))).isEmpty();
        eventually(() -> answers.contains("200 " + version));
      }
    } finally {
      isOver.set(true);
      clients.shutdown();
    }

    for (Future<?> client : load) {
      client.get();
    }
    assertThat(answers).isSubsetOf("200 0", "200 1", "200 2");
  }

  static Stream<Arguments> badVersions() {
    return Stream.of(
        Arguments.of(Orders.version("2", "orders.fails=true"), "no database"),
        Arguments.of(Orders.version("${unset}"), "unset"),
        Arguments.of(Orders.version("2", "orders.filters=true"), "'filter' is a Filter"),
        Arguments.of(
            Orders.at("/taken", "2"),
            "GET /taken/{id} clashes with GET /orders|/orders/special|/taken/{name} of the"
                + " application"),
        Arguments.of(Orders.at("/other", "2"), "of plugin other"),
        Arguments.of(
            Orders.version("2").attribute("Mortise-Components", "p.odrers"), "lists 'p.odrers'"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badVersions")
  void aBadVersionIsRefusedAndTheOldOneServes(JarBuilder bad, String reason) {
    shop.deploy("other", Orders.at("/other", "1"));
    shop.deploy("orders", Orders.version("1"));

    assertThat(shop.deploy("orders", bad)).contains(reason, "goes on serving");

    assertThat(shop.get("/orders/version")).isEqualTo("200 1");
  }

  @Test
  void twoPluginsCanSwapTheirRoutesInOneRescan() {
    shop.deploy("a", Orders.at("/x", "a"));
    shop.deploy("b", Orders.at("/y", "b"));

    Orders.at("/y", "a").writeTo(shop.folder.resolve("a.jar"));
    assertThat(shop.deploy("b", Orders.at("/x", "b"))).isEmpty();

    assertThat(shop.get("/x/version")).isEqualTo("200 b");
    assertThat(shop.get("/y/version")).isEqualTo("200 a");
  }

  @Test
  void theEndpointChangesNothingUnlessThatIsTurnedOn() {
    shop.deploy("orders", Orders.version("1"));

    assertThat(shop.post("/actuator/mortise/orders/disable", "")).matches("(?s)40[45].*");
    assertThat(shop.post("/actuator/mortise/rescan", "")).matches("(?s)40[45].*");
    assertThat(shop.get("/actuator/mortise/orders")).contains("200 ", "ACTIVE");
  }
}
