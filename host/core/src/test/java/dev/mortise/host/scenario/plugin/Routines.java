package dev.mortise.host.scenario.plugin;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.ssm.PureEvent;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.Ssm;
import dev.mortise.ssm.Timeline;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** All that needs the package of the plugin {@code ssm}. */
final class Routines {
  private Routines() {}

  /** Forks a routine of each style, which waits and then applies an effect. */
  static void par(Account account, long first, long second) {
    Ssm.of(account.context)
        .par(
            blocking(Actions.MOMENT, () -> applyOnce(account, first)),
            new Stepped(Actions.MOMENT, () -> applyOnce(account, second)));
  }

  static void repeatBlocking(Context context, BooleanSupplier tick) {
    context.spawn("routines", process -> Ssm.of(process).par(blocking(Timers.PERIOD, tick)));
  }

  static void repeatStepped(Context context, BooleanSupplier tick) {
    context.spawnStepped(
        "routines",
        process -> Ssm.of(process).parThen(ended -> Step.done(), new Stepped(Timers.PERIOD, tick)));
  }

  private static boolean applyOnce(Account account, long effect) {
    account.apply(effect);
    return false;
  }

  private static Routine<Boolean> blocking(Duration period, BooleanSupplier tick) {
    return Routine.blocking(
        ssm -> {
          PureEvent alarm = ssm.newEvent("alarm");
          do {
            alarm.after(period.toNanos());
            ssm.await(alarm);
          } while (tick.getAsBoolean());
          return true;
        });
  }

  private static final class Stepped extends Routine<Boolean> {
    private final Duration period;
    private final BooleanSupplier tick;
    private PureEvent alarm;

    Stepped(Duration period, BooleanSupplier tick) {
      this.period = period;
      this.tick = tick;
    }

    @Override
    protected void step(Timeline time) {
      if (alarm == null) {
        alarm = time.newEvent("alarm");
      } else if (!tick.getAsBoolean()) {
        leave(true);
        return;
      }
      alarm.after(period.toNanos());
      await(alarm);
    }
  }
}
