package dev.mortise.bench.plugins;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.value.Value;
import dev.mortise.ssm.ModelTime;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.ScheduledLong;
import dev.mortise.ssm.Ssm;
import dev.mortise.ssm.Timeline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Work for the SSM schedulers. */
public final class Models implements Plugin {
  /** Returns a whole number of microseconds from 1 to 1,000, in nanoseconds. */
  public static long delay(SplittableRandom random) {
    return (1 + random.nextInt(1000)) * ModelTime.MICROSECOND;
  }

  @Override
  public void configure(Definitions plugin) {
    plugin.name("models");
    plugin.function(
        "hold",
        "INT:routines INT:updates",
        (context, args) -> {
          Ssm ssm = Ssm.of(context);
          SplittableRandom random = new SplittableRandom(1);
          long[] left = {args.get(1).asLong()};
          ssm.par(
              Stream.generate(() -> new Hold(ssm.newLong("", 0), random, left))
                  .limit(args.get(0).asLong())
                  .toArray(Routine<?>[]::new));
          return null;
        });
    plugin.function(
        "move",
        "INT:pending INT:moves",
        (context, args) -> {
          Ssm ssm = Ssm.of(context);
          SplittableRandom random = new SplittableRandom(1);
          ScheduledLong[] variables =
              Stream.generate(() -> ssm.newLong("", 0))
                  .limit(args.get(0).asLong())
                  .toArray(ScheduledLong[]::new);
          Stream.of(variables).forEach(variable -> variable.after(delay(random), 0));
          for (long i = args.get(1).asLong(); i > 0; i--) {
            variables[random.nextInt(variables.length)].after(delay(random), i);
          }
          Stream.of(variables).forEach(ScheduledLong::cancel);
          return null;
        });
    plugin.function(
        "tick",
        "INT:ticks INT:period -> LIST",
        (context, args) -> {
          List<Value> lateness = new ArrayList<>();
          ProcessPlan plan =
              context.newProcess("ticker").scheduler(context.scheduler("ssm.realtime"));
          context.scheduler("ssm.realtime").print();
          AtomicLong origin = new AtomicLong();
          plan.kernel(
              context.newKernel(
                  process -> {
                    while (lateness.size() < args.get(0).asLong()) {
                      process.sleep(Duration.ofNanos(args.get(1).asLong()));
                      lateness.add(Value.of(System.nanoTime() - origin.get() - process.now()));
                    }
                  }));
          // The scheduler's own origin comes a little later, so this can only overstate the
          // lateness.
          origin.set(System.nanoTime());
          context.await(plan.start().join());
          return Value.of(lateness);
        });
  }

  private static final class Hold extends Routine<Boolean> {
    private final ScheduledLong own;
    private final SplittableRandom random;
    private final long[] left;

    Hold(ScheduledLong own, SplittableRandom random, long[] left) {
      this.own = own;
      this.random = random;
      this.left = left;
    }

    @Override
    protected void step(Timeline time) {
      if (left[0]-- > 0) {
        own.after(delay(random), own.get() + 1);
        await(own);
      } else {
        leave(true);
      }
    }
  }
}
