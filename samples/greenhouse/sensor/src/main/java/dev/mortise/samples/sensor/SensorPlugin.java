package dev.mortise.samples.sensor;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import dev.mortise.ssm.ModelTime;
import dev.mortise.ssm.Scheduled;
import dev.mortise.ssm.Ssm;
import java.time.Duration;
import java.util.function.Supplier;

/** Models the air of a greenhouse through the day, and broadcasts its temperature. */
public final class SensorPlugin implements Plugin {
  private static final double HEATER_DEGREES_AN_HOUR = 7;
  private static final double PART_LOST_AN_HOUR = 0.4;

  private Supplier<Value> period = () -> Value.NOTHING;
  private volatile boolean heating;

  @Override
  public void configure(Definitions plugin) {
    plugin.name("sensor").version("1.0.0");
    period = plugin.option("periodMillis", Value.of(600_000), "The time between readings");
    plugin.function(
        "heat",
        "BLN",
        "Switches the heater",
        (context, args) -> {
          heating = args.get(0).asBoolean();
          return Value.NOTHING;
        });
  }

  @Override
  public void start(Context context) {
    context.spawn("sensor", this::measure);
  }

  private void measure(Context process) {
    EventQueue queue = process.eventQueue("greenhouse");
    Address self = process.address("sensor.readings");
    Ssm ssm = Ssm.of(process);
    Duration step = Duration.ofMillis(period.get().asLong());
    double degrees = 17;
    Scheduled<Double> temperature = ssm.newVariable("temperature", degrees);
    queue.join(self);
    while (true) {
      queue.broadcast(self, Value.of(temperature.get()));
      // A broadcast reaches its sender too.
      queue.pull(process, self, Wait.SOFT);
      double hours = (double) step.toNanos() / ModelTime.HOUR;
      degrees +=
          hours
              * (PART_LOST_AN_HOUR * (outside(ssm.now()) - degrees)
                  + (heating ? HEATER_DEGREES_AN_HOUR : 0));
      temperature.after(step, Math.round(degrees * 10) / 10.0);
      ssm.await(temperature);
    }
  }

  /** Coldest at 02:00 and warmest at 14:00. StrictMath gives the same bits on every Java. */
  private static double outside(long time) {
    return 16 - 9 * StrictMath.cos(((double) time / ModelTime.HOUR - 2) * Math.PI / 12);
  }
}
