package dev.mortise.cli;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.HostObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** How often each function was called, and how often it failed. */
final class CallCounts implements HostObserver {
  private record Count(LongAdder calls, LongAdder failures) {}

  private final Map<String, Count> counts = new ConcurrentHashMap<>();

  @Override
  public void onCall(
      String function, @Nullable PluginProcess process, long start, long end, boolean failed) {
    Count count =
        counts.computeIfAbsent(function, unused -> new Count(new LongAdder(), new LongAdder()));
    count.calls().increment();
    count.failures().add(failed ? 1 : 0);
  }

  void print(Output output) {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("FUNCTION", "CALLS", "FAILURES")));
    List<Value> objects = new ArrayList<>();
    new TreeMap<>(counts)
        .forEach(
            (function, count) -> {
              rows.add(List.of(function, count.calls().toString(), count.failures().toString()));
              objects.add(
                  new Json()
                      .put("name", function)
                      .put("calls", count.calls().sum())
                      .put("failures", count.failures().sum())
                      .value());
            });
    output.report(
        () -> new Json().put("functions", Value.of(objects)).value(), () -> Output.table(rows));
  }
}
