package dev.mortise.host.process;

import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.Child;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Senders and receivers of both styles on both schedulers, while another process suspends and moves
 * them.
 */
class StressTest {
  private static final int SENDERS = 8;
  private static final int RECEIVERS = 6;
  private static final int EVENTS = 300;

  @RegisterExtension final Rig rig = new Rig();

  private final AtomicInteger inRoundRobin = new AtomicInteger();

  /** Fails if two processes of the round robin are here at once. */
  private void work(Context process) {
    if (process.currentScheduler().orElseThrow().name().equals("run.roundrobin")) {
      assertThat(inRoundRobin.incrementAndGet()).isEqualTo(1);
      Thread.onSpinWait();
      inRoundRobin.decrementAndGet();
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void nothingIsLostRepeatedOrReordered(long seed) {
    Context context =
        rig.live(rig.builder().option("run.slice", Value.of(1)).limit(Limit.EVENTS, 16));
    List<Scheduler> schedulers =
        List.of(context.scheduler("run.roundrobin"), context.scheduler("run.parallel"));
    EventQueue queue = context.newEventQueue();
    List<Address> addresses =
        Stream.generate(context::newAddress).limit(RECEIVERS + SENDERS).toList();
    addresses.forEach(queue::join);
    Random random = new Random(seed);
    List<Kernel> kernels = new ArrayList<>();
    int[][] received = new int[RECEIVERS][SENDERS];
    for (int r = 0; r < RECEIVERS; r++) {
      int[] next = received[r];
      Address own = addresses.get(r);
      Random timeouts = new Random(random.nextLong());
      kernels.add(
          List.of(Style.values())
              .get(r % 2)
              .repeating(
                  context,
                  () -> IntStream.of(next).sum() < SENDERS * EVENTS,
                  (p, last) -> queue.next(own, ofNanos(timeouts.nextInt(200_000))),
                  (p, last) -> {
                    work(p);
                    if (((Optional<?>) last).orElse(null) instanceof Event event) {
                      assertThat(event.payload().asLong())
                          .isEqualTo(next[addresses.indexOf(event.origin()) - RECEIVERS]++);
                    }
                    return null;
                  }));
    }
    for (int s = 0; s < SENDERS; s++) {
      Address own = addresses.get(RECEIVERS + s);
      AtomicInteger sent = new AtomicInteger();
      kernels.add(
          List.of(Style.values())
              .get(s % 2)
              .repeating(
                  context,
                  () -> sent.get() < RECEIVERS * EVENTS,
                  (p, last) -> {
                    work(p);
                    int count = sent.getAndIncrement();
                    return queue.pushWhenRoom(
                        addresses.get(count % RECEIVERS), own, Value.of(count / RECEIVERS));
                  }));
    }
    List<PluginProcess> processes =
        kernels.stream()
            .map(
                kernel ->
                    context
                        .newProcess("p")
                        .scheduler(schedulers.get(random.nextInt(2)))
                        .kernel(kernel)
                        .start())
            .toList();

    int moves =
        rig.inProcess(
            mover -> {
              int moved = 0;
              while (processes.stream().anyMatch(process -> !process.state().isEnded())
                  && rig.warnings.isEmpty()) {
                processes.get(random.nextInt(processes.size())).suspend();
                PluginProcess target = processes.get(random.nextInt(processes.size()));
                try (Guard guard = mover.await(target.lock()).orElse(null)) {
                  if (guard != null) {
                    assertThat(target.scheduler().orElseThrow().detach(mover, target)).isTrue();
                    assertThat(schedulers.get(random.nextInt(2)).attach(mover, target)).isTrue();
                    moved++;
                  }
                }
              }
              return moved;
            });

    assertThat(rig.warnings).isEmpty();
    assertThat(moves).isPositive();
    assertThat(Stream.of(received).flatMapToInt(IntStream::of)).containsOnly(EVENTS);
  }

  @Test
  void aHundredThousandLiveProcessesFitInASmallHeap() {
    assertThat(Child.java(rig.root, List.of("-Xmx256m"), Crowd.class, "STEPPED", "100000").finish())
        .isEqualTo(new Child.Result(0, "100000\n", ""));
  }

  @Test
  void asManyBlockingProcessesRunAsTheJavaHasThreadsFor() {
    String count = Runtime.version().feature() >= 21 ? "100000" : "1000";
    assertThat(Child.java(rig.root, List.of("-Xmx1g"), Crowd.class, "BLOCKING", count).finish())
        .isEqualTo(new Child.Result(0, count + "\n", ""));
  }

  /**
   * Has all its processes wait at once, each at its own address, and prints how many then heard a
   * broadcast.
   */
  static final class Crowd implements Plugin {
    public static void main(String[] arguments) {
      // All are made in one turn, and how long that takes depends on the machine.
      long longTurn = Duration.ofMinutes(10).toMillis();
      try (Host host =
          Host.builder().limit(Limit.TURN_MILLIS, longTurn).plugin(new Crowd()).start()) {
        System.out.println(
            host.submit("crowd.gather", Value.of(arguments[0]), BuiltinType.INT.parse(arguments[1]))
                .join());
      }
    }

    @Override
    public void configure(Definitions plugin) {
      plugin
          .name("crowd")
          .function(
              "gather",
              "STR INT -> INT",
              (context, args) -> {
                EventQueue queue = context.newEventQueue();
                LongAdder heard = new LongAdder();
                List<PluginProcess> crowd = new ArrayList<>();
                Address own = null;
                for (long i = 0; i < args.get(1).asLong(); i++) {
                  Address address = context.newAddress();
                  queue.join(address);
                  own = address;
                  crowd.add(
                      context
                          .newProcess("p")
                          .kernel(
                              Style.valueOf(args.get(0).asString())
                                  .kernel(
                                      context,
                                      (p, last) -> queue.next(address),
                                      Style.just(p -> heard.increment())))
                          .start());
                }
                context.sleep(Duration.ZERO);
                assertThat(crowd).allMatch(process -> !process.state().isEnded());
                queue.broadcast(own, Value.of(1));
                crowd.forEach(process -> context.await(process.join()));
                return Value.of(heard.sum());
              });
    }
  }
}
