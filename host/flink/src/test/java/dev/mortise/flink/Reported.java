package dev.mortise.flink;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** A reporter that keeps our metrics, also after their job has ended. */
public final class Reported implements MetricReporterFactory, MetricReporter {
  private record Added(String job, String identifier, Metric metric) {}

  private static final List<Added> ADDED = new CopyOnWriteArrayList<>();

  /** Returns a metric's value in each subtask of a job. */
  static List<Object> values(String job, String function, String name) {
    String ending = ".mortise.plugin." + function.replace(".", ".function.") + "." + name;
    return ADDED.stream()
        .filter(added -> added.job().equals(job) && added.identifier().endsWith(ending))
        .<Object>map(
            added ->
                added.metric() instanceof Counter counter
                    ? counter.getCount()
                    : ((Gauge<?>) added.metric()).getValue())
        .toList();
  }

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    return this;
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    Map<String, String> variables = group.getAllVariables();
    if (variables.containsKey("<plugin>")) {
      ADDED.add(new Added(variables.get("<job_id>"), group.getMetricIdentifier(name), metric));
    }
  }

  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

  @Override
  public void open(MetricConfig config) {}

  @Override
  public void close() {}
}
