package dev.mortise.host.process;

import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.HostObserver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** In simulated time, no order or state depends on how long anything really took. */
class SimulatedOrderTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> log = new CopyOnWriteArrayList<>();

  private HostBuilder simulated(Plugin... plugins) {
    return rig.builder(plugins).defaultScheduler("ssm.simulated");
  }

  private static PluginProcess spawn(Context context, String name, Style style, Style.Act... acts) {
    return context.newProcess(name).kernel(style.kernel(context, acts)).start();
  }

  /** Lets real time pass, in which the host would act if it were going to. */
  private static void takeRealTime() throws InterruptedException {
    Thread.sleep(30);
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aProcessWhoseOffloadIsDoneShowsAsWaitingUntilItIsResumed(Style style) {
    rig.live(
        simulated()
            .observer(
                new HostObserver() {
                  @Override
                  public void onProcessState(PluginProcess process, ProcessState state, long time) {
                    if (process.name().equals("quick")) {
                      log.add("observed " + state);
                    }
                  }
                }));
    CompletableFuture<Boolean> done = new CompletableFuture<>();

    rig.run(
        main -> {
          PluginProcess quick =
              spawn(main, "quick", style, (p, last) -> p.offload(() -> done.complete(true)));
          spawn(
              main,
              "witness",
              style,
              just(
                  p -> {
                    result(done);
                    takeRealTime();
                    log.add("seen " + quick.state());
                  }));
          main.await(quick.join());
        });

    assertThat(log).containsSequence("observed WAITING", "seen WAITING");
  }

  private List<String> orderAfterOffloads(Style style, String slow) {
    List<String> order = new CopyOnWriteArrayList<>();
    rig.run(
        main -> {
          List<PluginProcess> all = new ArrayList<>();
          for (String name : List.of("a", "b", "c")) {
            all.add(
                spawn(
                    main,
                    name,
                    style,
                    (p, last) ->
                        name.equals("c")
                            ? p.delay(Duration.ZERO)
                            : p.offload(
                                () -> {
                                  if (name.equals(slow)) {
                                    takeRealTime();
                                  }
                                  return name;
                                }),
                    just(
                        p -> {
                          if (name.equals("c") && slow.equals("c")) {
                            takeRealTime();
                          }
                          order.add(name);
                        }),
                    (p, last) -> p.delay(Duration.ZERO),
                    just(p -> order.add(name + " again"))));
          }
          all.forEach(process -> main.await(process.join()));
        });
    return order;
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void theOrderIsTheSameWhicheverWorkIsSlow(Style style) {
    rig.live(simulated());

    List<String> order = orderAfterOffloads(style, "a");

    assertThat(order)
        .hasSize(6)
        .isEqualTo(orderAfterOffloads(style, "b"))
        .isEqualTo(orderAfterOffloads(style, "c"));
  }

  /**
   * Its process ticks each second for ever, and {@code read} gives the ticks after 10.5 seconds.
   */
  private static final class Meter implements Plugin {
    private final AtomicLong ticks = new AtomicLong();
    private volatile Context context;

    @Override
    public void configure(Definitions plugin) {
      plugin
          .name("meter")
          .function(
              "read",
              "-> INT",
              (c, args) -> {
                c.sleep(ofMillis(10_500));
                return Value.of(ticks.get());
              });
    }

    @Override
    public void start(Context given) {
      context = given;
      given.spawn(
          "tick",
          p -> {
            while (true) {
              p.sleep(ofSeconds(1));
              ticks.incrementAndGet();
            }
          });
    }
  }

  @Test
  void whatStartForSubmitsBeginsAtTimeZeroHoweverLateItIsSubmitted() {
    List<Future<Parameter>> reads = new ArrayList<>();

    try (Host host =
        simulated(new Meter())
            .startFor(
                starting -> {
                  reads.add(starting.submit("meter.read"));
                  Uninterruptibles.sleepUninterruptibly(ofMillis(30));
                  reads.add(starting.submit("meter.read"));
                })) {
      assertThat(reads).map(read -> result(read).asLong()).containsExactly(10L, 10L);
      assertThat(host.hasFunction("meter.read")).isTrue();
    }
  }

  @Test
  void simulatedTimeStopsWhenTheCallsOfStartForEnd() throws InterruptedException {
    Meter meter = new Meter();
    List<Future<Parameter>> reads = new ArrayList<>();

    try (Host host =
        simulated(meter).startFor(starting -> reads.add(starting.submit("meter.read")))) {
      result(reads.get(0));
      takeRealTime();

      assertThat(meter.context.now()).isEqualTo(ofMillis(10_500).toNanos());
      assertThat(host.processes()).anyMatch(process -> process.name().equals("tick"));
    }
    assertThat(meter.ticks).hasValue(10);
  }

  private List<String> traceOfLockedOffload(boolean isDoneWhenLocked) {
    log.clear();
    rig.live(
        simulated()
            .observer(
                new HostObserver() {
                  @Override
                  public void onProcessState(PluginProcess process, ProcessState state, long time) {
                    if (!process.name().equals("main")) {
                      log.add(process.name() + " " + state);
                    }
                  }
                }));
    CompletableFuture<Boolean> mayEnd = new CompletableFuture<>();
    rig.run(
        main -> {
          PluginProcess worker =
              spawn(main, "worker", Style.BLOCKING, (p, last) -> p.offload(() -> result(mayEnd)));
          main.sleep(Duration.ZERO);
          if (isDoneWhenLocked) {
            mayEnd.complete(true);
            takeRealTime();
          }
          main.await(worker.lock()).orElseThrow().close();
          PluginProcess other =
              spawn(main, "other", Style.BLOCKING, just(p -> mayEnd.complete(true)));
          main.await(worker.join());
          main.await(other.join());
        });
    return List.copyOf(log);
  }

  @Test
  void theTraceIsTheSameWhetherOrNotAnOffloadIsDoneWhenItsProcessIsLocked() {
    assertThat(traceOfLockedOffload(true))
        .contains("worker LOCKED")
        .isEqualTo(traceOfLockedOffload(false));
  }
}
