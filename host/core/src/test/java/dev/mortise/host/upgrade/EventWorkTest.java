package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.process.EachSchedulerAndStyle;
import dev.mortise.host.process.Style;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A process that has taken an event is not stopped for an upgrade until it next rests. */
class EventWorkTest extends Upgrades {
  private final CompletableFuture<Boolean> taken = new CompletableFuture<>();

  /** Its worker takes an event, makes one more wait, and passes the event on. */
  private Edition relay(int version, Style style, Style.Act onTheWay) {
    return new Edition("relay", version)
        .onStart(
            c -> {
              EventQueue queue = c.eventQueue("q");
              Address in = join(c, "relay.in");
              Address out = join(c, "app.out");
              AtomicReference<Parameter> payload = new AtomicReference<>();
              c.newProcess("worker")
                  .kernel(
                      style.repeating(
                          c,
                          () -> true,
                          (p, last) -> queue.next(in),
                          (p, event) -> {
                            payload.set(((Event) ((Optional<?>) event).orElseThrow()).payload());
                            taken.complete(true);
                            return onTheWay.run(p, event);
                          },
                          (p, last) -> queue.pushWhenRoom(out, in, payload.get())))
                  .start();
            });
  }

  private Edition relay(int version, Style style) {
    return relay(version, style, (p, last) -> null);
  }

  private void assertEventSurvives(Runnable unblock) {
    send("relay.in", 1);
    result(taken);
    Background<?> upgrade = beginUpgrade(relay(2, Style.BLOCKING));

    unblock.run();
    upgrade.join();

    assertServing(v2("relay"));
    send("relay.in", 2);
    assertThat(List.of(receive("app.out"), receive("app.out"))).containsExactly(1L, 2L);
    assertThat(rig.warnings).isEmpty();
  }

  @EachSchedulerAndStyle
  void anOffloadIsPartOfTheWork(String scheduler, Style style) {
    start(under(scheduler), relay(1, style, (p, last) -> pause.offloaded(p)));

    assertEventSurvives(pause::release);
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aPushThatWaitsForRoomIsPartOfTheWork(Style style) {
    start(builder().limit(Limit.EVENTS, 1), relay(1, style));
    send("app.out", 0);

    assertEventSurvives(() -> assertThat(receive("app.out")).isZero());
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aWaitForALockIsPartOfTheWork(Style style) {
    AtomicReference<SharedLock> lock = new AtomicReference<>();
    start(relay(1, style, (p, last) -> lock.get().write()));
    lock.set(rig.context.newSharedLock());
    spawn(
        rig.context,
        "holder",
        style,
        (p, last) -> lock.get().write(),
        (p, last) -> pause.offloaded(p));
    pause.awaitReached();

    assertEventSurvives(pause::release);
  }

  @Test
  void aCallThatWaitsForAnEventInsideIsPartOfTheWork() {
    start(
        relay(1, Style.BLOCKING, just(p -> p.call("b.ask"))),
        v1("b")
            .onStart(c -> join(c, "b.reply"))
            .function("ask", c -> c.await(c.eventQueue("q").next(c.address("b.reply")))));

    assertEventSurvives(() -> send("b.reply", 0));
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aHardCheckWithTimeoutZeroIsNoRest(Style style) {
    start(
        relay(
            1,
            style,
            (p, last) -> {
              assertThat(
                      p.eventQueue("q").check(p, p.address("relay.in"), Duration.ZERO, Wait.HARD))
                  .isEmpty();
              return pause.offloaded(p);
            }));

    assertEventSurvives(pause::release);
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aProcessSpawnedForAnEventWorksUntilItsFirstRest(Style style) {
    start(
        relay(
            1,
            style,
            just(
                worker ->
                    spawn(
                        worker,
                        "child",
                        style,
                        (p, last) -> pause.offloaded(p),
                        just(p -> log.add("done")),
                        (p, last) -> p.delay(ofDays(1))))));
    send("relay.in", 1);
    pause.awaitReached();
    assertThat(receive("app.out")).isEqualTo(1);
    Background<?> upgrade = beginUpgrade(v2("relay"));

    pause.release();
    upgrade.join();

    assertServing(v2("relay"));
    assertThat(log).containsExactly("done");
    assertThat(rig.warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "event,BLOCKING",
    "event,STEPPED",
    "notification,BLOCKING",
    "notification,STEPPED",
    "sleep,BLOCKING",
    "sleep,STEPPED"
  })
  void aProcessAtRestIsStoppedWithNoWarning(String rest, Style style) {
    start(
        relay(
            1,
            style,
            (p, last) ->
                switch (rest) {
                  case "event" -> p.eventQueue("q").next(p.address("relay.in"));
                  case "notification" -> p.notification();
                  default -> p.delay(ofDays(1));
                }));
    send("relay.in", 1);
    result(taken);

    upgrade(v2("relay"));

    assertThat(rig.host.processes()).isEmpty();
    assertThat(rig.warnings).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aHardWaitForAnEventRefusesNoUpgrade(Style style) {
    start(
        v1("relay")
            .onStart(
                c ->
                    spawn(
                        c,
                        "worker",
                        style,
                        just(
                            p -> {
                              Address in = join(p, "relay.in");
                              taken.complete(true);
                              log.add("took " + p.eventQueue("q").pull(p, in, Wait.HARD));
                            }))));
    result(taken);

    upgrade(relay(2, style));

    send("relay.in", 1);
    assertThat(receive("app.out")).isEqualTo(1);
    assertThat(log).isEmpty();
  }

  @EachSchedulerAndStyle
  void aBusyWorkerPassesOnEveryEventOnceThroughUpgrades(String scheduler, Style style) {
    start(under(scheduler), relay(1, style));
    Address out = outbox();
    List<Long> received = new CopyOnWriteArrayList<>();
    rig.context.spawn(
        "sink",
        p -> {
          while (true) {
            received.add(queue().pull(p, out, Wait.SOFT).orElseThrow().payload().asLong());
          }
        });
    AtomicLong sent = new AtomicLong();
    AtomicBoolean over = new AtomicBoolean();
    Background<?> feeder =
        onThread(
            "feeder",
            () -> {
              while (!over.get()) {
                LongStream.range(0, 100).forEach(i -> send("relay.in", sent.getAndIncrement()));
                eventually(() -> over.get() || sent.get() - received.size() < 200);
              }
              return true;
            });
    try {
      for (int version = 2; version <= 5; version++) {
        int before = received.size();
        eventually(() -> received.size() > before);
        upgrade(relay(version, style));
      }
    } finally {
      over.set(true);
    }
    feeder.join();
    send("relay.in", sent.get());

    eventually(() -> received.contains(sent.get()));
    assertThat(received).hasSize((int) sent.get() + 1).isSorted().doesNotHaveDuplicates();
    assertThat(rig.warnings).isEmpty();
  }
}
