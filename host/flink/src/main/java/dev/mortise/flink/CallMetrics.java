package dev.mortise.flink;

import java.util.Map;
import java.util.WeakHashMap;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.SimpleCounter;

/** The metrics of one function in one subtask of an operator. */
record CallMetrics(Counter calls, Counter failures) {
  /**
   * An operator can call one function in several ways, and Flink drops a second metric of one name.
   * Guarded by itself.
   */
  private static final Map<MetricGroup, CallMetrics> REGISTERED = new WeakHashMap<>();

  static CallMetrics register(MetricGroup operator, String function, SharedHost host) {
    String plugin = function.substring(0, function.indexOf('.'));
    MetricGroup group =
        operator
            .addGroup("mortise")
            .addGroup("plugin", plugin)
            .addGroup("function", function.substring(plugin.length() + 1));
    CallMetrics metrics = new CallMetrics(new SimpleCounter(), new SimpleCounter());
    synchronized (REGISTERED) {
      CallMetrics earlier = REGISTERED.putIfAbsent(group, metrics);
      if (earlier != null) {
        return earlier;
      }
    }
    group.counter("calls", metrics.calls());
    group.counter("failures", metrics.failures());
    group.<String, Gauge<String>>gauge("version", () -> host.version(plugin));
    group.<Long, Gauge<Long>>gauge("upgrades", () -> host.upgrades(plugin));
    group.<Long, Gauge<Long>>gauge("refusedVersions", () -> host.refusedVersions(plugin));
    return metrics;
  }
}
