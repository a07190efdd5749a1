package dev.mortise.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks what the manual says of Boot's properties for access. */
class EndpointAccessTest {
  private static final String EXPOSED = "management.endpoints.web.exposure.include=mortise";
  private static final String ALL_OPEN = "management.endpoints.access.default=unrestricted";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        ALL_OPEN,
        "management.endpoint.mortise.enabled=true",
        "management.endpoints.enabled-by-default=true"
      })
  void otherPropertiesOpenTheOperationsToo(String property) {
    try (RunningShop shop = new RunningShop(folder, EXPOSED, property)) {
      assertThat(shop.post("/actuator/mortise/rescan", "")).startsWith("200");
    }
  }

  @Test
  void theEndpointsOwnAccessOverridesTheDefault() {
    try (RunningShop shop =
        new RunningShop(
            folder, EXPOSED, ALL_OPEN, "management.endpoint.mortise.access=read-only")) {
      assertThat(shop.post("/actuator/mortise/rescan", "")).matches("(?s)40[45].*");
      assertThat(shop.get("/actuator/mortise")).startsWith("200");
    }
  }
}
