package dev.mortise.samples.priority;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Defines the scheduler {@code priority.strict}, and a function that shows it at work. */
public final class PriorityPlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("priority").version("1.0.0");
    plugin.scheduler("strict", (context, control) -> new StrictPriority(control));
    plugin.function(
        "race",
        "INT:priority + -> LIST",
        "Starts a process at each priority, and returns the order in which they ran",
        (context, args) -> {
          Scheduler strict = context.scheduler("priority.strict");
          List<Value> order = new CopyOnWriteArrayList<>();
          // The starter outranks the runners, so all are ready before one runs.
          Kernel starter =
              context.newKernel(
                  process -> {
                    List<PluginProcess> runners = new ArrayList<>();
                    for (Parameter priority : args) {
                      Kernel runner = process.newKernel(unused -> order.add(priority.asValue()));
                      runners.add(
                          process
                              .newProcess("runner " + priority)
                              .scheduler(strict, priority)
                              .kernel(runner)
                              .start());
                    }
                    runners.forEach(runner -> process.await(runner.join()));
                  });
          context.await(
              context
                  .newProcess("starter")
                  .scheduler(strict, Value.of(Long.MAX_VALUE))
                  .kernel(starter)
                  .start()
                  .join());
          return Value.of(order);
        });
  }
}
