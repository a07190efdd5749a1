package dev.mortise.cli;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.HostObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** How often each function was called, and how often it failed. */
final class CallCounts {
  private record Count(LongAdder calls, LongAdder failures) {}

  private final Map<String, Count> counts = new ConcurrentHashMap<>();

  /** Returns an observer that counts, and passes everything on to a tracer. */
  HostObserver observer(Optional<HostObserver> tracer) {
    HostObserver next = tracer.orElse(new HostObserver() {});
    return new HostObserver() {
      @Override
      public void onCall(
          String function,
          @Nullable PluginProcess process,
          int depth,
          long start,
          long end,
          boolean failed) {
        Count count =
            counts.computeIfAbsent(function, unused -> new Count(new LongAdder(), new LongAdder()));
        count.calls().increment();
        count.failures().add(failed ? 1 : 0);
        next.onCall(function, process, depth, start, end, failed);
      }

      @Override
      public void onProcessState(PluginProcess process, ProcessState state, long time) {
        next.onProcessState(process, state, time);
      }

      @Override
      public void onEvent(
          Address destination, Event event, @Nullable PluginProcess sender, long time) {
        next.onEvent(destination, event, sender, time);
      }

      @Override
      public void onVariable(
          String scheduler, String variable, long number, String value, long time) {
        next.onVariable(scheduler, variable, number, value, time);
      }
    };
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
