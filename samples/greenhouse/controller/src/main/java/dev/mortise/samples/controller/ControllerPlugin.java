package dev.mortise.samples.controller;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import dev.mortise.ssm.ModelTime;
import dev.mortise.ssm.Scheduled;
import dev.mortise.ssm.Ssm;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A thermostat of two routines: one decides, and one switches the heater, which takes a moment. */
public final class ControllerPlugin implements Plugin {
  private static final Duration RELAY_DELAY = Duration.ofMillis(50);
  private static final double ON_BELOW = 18;
  private static final double OFF_ABOVE = 20;

  private @Nullable FunctionHandle heat;

  @Override
  public void configure(Definitions plugin) {
    plugin.name("controller").version("1.0.0");
    heat = plugin.use("sensor.heat", "BLN");
  }

  @Override
  public void initialize(Context context) {
    context.eventQueue("greenhouse").join(context.address("controller.inbox"));
  }

  @Override
  public void start(Context context) {
    context.spawn(
        "controller",
        process -> {
          Ssm ssm = Ssm.of(process);
          Scheduled<Boolean> heater = ssm.newVariable("heater", false);
          ssm.par(child -> decide(child, heater), child -> operate(child, heater));
        });
  }

  private static void decide(Ssm ssm, Scheduled<Boolean> heater) {
    Context process = ssm.context();
    EventQueue queue = process.eventQueue("greenhouse");
    Address inbox = process.address("controller.inbox");
    while (true) {
      Event event = queue.pull(process, inbox, Wait.SOFT).orElseThrow();
      if (heater.pendingTime() == ModelTime.NEVER) {
        double degrees = event.payload().asDouble();
        if (heater.get() ? degrees > OFF_ABOVE : degrees < ON_BELOW) {
          heater.after(RELAY_DELAY, !heater.get());
        }
      }
    }
  }

  private void operate(Ssm ssm, Scheduled<Boolean> heater) {
    Context process = ssm.context();
    while (true) {
      ssm.await(heater);
      requireNonNull(heat).call(process, Value.of(heater.get()));
      if (process.hasFunction("logger.note")) {
        process.call("logger.note", Value.of(heater.get() ? "heater on" : "heater off"));
      }
    }
  }
}
