package dev.mortise.spring.actuate;

import dev.mortise.api.Health;
import dev.mortise.host.Host;
import java.util.Map;
import java.util.TreeMap;

/** The plugins' health in Actuator's terms. A degraded plugin still works, so it counts as UP. */
record HealthReport(String status, Map<String, String> details) {
  static HealthReport of(Host host) {
    Map<String, Health> plugins = host.health();
    Map<String, String> details = new TreeMap<>();
    plugins.forEach((name, health) -> details.put(name, health.toString()));
    boolean isDown = plugins.values().stream().anyMatch(it -> it.level() == Health.Level.DOWN);
    return new HealthReport(isDown ? "DOWN" : "UP", details);
  }
}
