package dev.mortise.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringBootVersion;

class ServerLifecycleTest {
  @Test
  void pluginsServeTheFirstRequestAndTheLastOne(@TempDir Path folder) throws Exception {
    Orders.version("1").writeTo(folder.resolve("orders.jar"));
    try (RunningShop shop = new RunningShop(folder, "server.shutdown=graceful")) {
      var inFlight = shop.begin("GET", "/orders/deferred", "");
      shop.desk.arrived.acquire();

      Future<Boolean> closing =
          RunningShop.beginUntil(
              "CountDownLatch.await",
              () -> {
                shop.close();
                return true;
              });
      assertThat(shop.host.health()).containsKey("orders");
      shop.desk.release.complete(null);

      assertThat(RunningShop.text(inFlight.get())).isEqualTo("200 1");
      closing.get();
      assertThat(shop.desk.notes).endsWith("closed 1");
      assertThat(shop.host.plugins()).isEmpty();
    }
  }

  @Test
  @EnabledIf(value = "isBoot3", disabledReason = "Boot 4.2 has no Ant-style matching")
  void routesMatchInAntStyleIfTheApplicationsDo(@TempDir Path folder) {
    Orders.version("1").writeTo(folder.resolve("orders.jar"));

    try (RunningShop shop =
        new RunningShop(folder, "spring.mvc.pathmatch.matching-strategy=ant-path-matcher")) {
      assertThat(shop.get("/orders/17")).isEqualTo("200 order 17");
      assertThat(shop.get("/orders/special")).isEqualTo("200 application");
    }
  }

  static boolean isBoot3() {
    return SpringBootVersion.getVersion().startsWith("3.");
  }
}
