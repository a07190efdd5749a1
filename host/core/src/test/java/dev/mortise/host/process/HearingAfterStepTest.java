package dev.mortise.host.process;

import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.awaitState;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HearingAfterStepTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> log = new CopyOnWriteArrayList<>();

  private SchedulerPolicy runningAll(SchedulerControl control, boolean hearsAfterStep) {
    return new SchedulerPolicy() {
      @Override
      public void schedule(PluginProcess process, ProcessState state) {
        if (state == ProcessState.SUSPENDED) {
          log.add("ready " + process.name());
          control.run(process);
        }
      }

      @Override
      public boolean allowsDeferredCallbacks() {
        return hearsAfterStep;
      }
    };
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWakeUpIsHeardByTheNextStepAndAtOnceUnlessThePolicyCanWait(boolean canWait) {
    Context context =
        rig.live(
            rig.builder(
                    plugin ->
                        plugin
                            .name("s")
                            .scheduler("all", (c, control) -> runningAll(control, canWait)))
                .defaultScheduler("s.all"));
    EventQueue queue = context.newEventQueue();
    Address address = context.newAddress();
    queue.join(address);
    PluginProcess sleeper = context.spawn("sleeper", process -> process.await(queue.next(address)));
    awaitState(sleeper, ProcessState.WAITING);
    log.clear();

    awaitEnd(
        context.spawnStepped(
            "waker",
            first -> {
              queue.push(address, address, Value.of(1));
              log.add("woke");
              return Step.next(
                  second -> {
                    log.add("stepped");
                    return Step.done();
                  });
            }));

    assertThat(log).containsSubsequence("ready sleeper", "stepped");
    if (!canWait) {
      assertThat(log).containsSubsequence("ready sleeper", "woke");
    }
  }
}
