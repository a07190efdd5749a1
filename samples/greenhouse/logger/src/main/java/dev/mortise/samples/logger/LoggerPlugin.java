package dev.mortise.samples.logger;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import java.time.Duration;
import java.util.Locale;

/** Prints the readings. Its {@code now} and its waits are those of whichever scheduler runs it. */
public final class LoggerPlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("logger").version("1.0.0");
    plugin.function(
        "note",
        "STR",
        "Prints a line with the time",
        (context, args) -> {
          print(context, args.get(0).asString());
          return Value.NOTHING;
        });
  }

  @Override
  public void initialize(Context context) {
    context.eventQueue("greenhouse").join(context.address("logger.inbox"));
  }

  @Override
  public void start(Context context) {
    context.spawn(
        "logger",
        process -> {
          EventQueue queue = process.eventQueue("greenhouse");
          while (true) {
            print(
                process,
                queue
                    .check(process, process.address("logger.inbox"), Duration.ofHours(1), Wait.SOFT)
                    .map(reading -> reading.payload() + " C")
                    .orElse("the sensor is silent"));
          }
        });
  }

  private static void print(Context context, String text) {
    Duration time = Duration.ofNanos(context.now());
    System.out.println(
        String.format(
            Locale.ROOT,
            "%02d:%02d:%02d.%03d %s",
            time.toHours(),
            time.toMinutesPart(),
            time.toSecondsPart(),
            time.toMillisPart(),
            text));
  }
}
