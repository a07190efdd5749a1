package dev.mortise.host.event;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.awaitState;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.StructureType;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EventQueueTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<Object> log = new CopyOnWriteArrayList<>();
  private StructureType<String> letter;
  private Context context;
  private EventQueue queue;
  private Address a;
  private Address b;

  @BeforeEach
  void start() {
    context =
        rig.live(
            rig.builder(
                    plugin ->
                        letter =
                            plugin.name("t").structure("letter", String.class).deleter(log::add))
                .defaultScheduler("ssm.simulated")
                .limit(Limit.EVENTS, 3));
    queue = context.eventQueue("q");
    a = context.newAddress();
    b = context.newAddress();
    queue.join(a);
    queue.join(b);
  }

  private List<Parameter> drain(EventQueue from, Address address) {
    return rig.inProcess(
        p ->
            Stream.generate(() -> from.check(p, address, Duration.ZERO, Wait.HARD))
                .takeWhile(Optional::isPresent)
                .map(event -> event.orElseThrow().payload())
                .toList());
  }

  @Test
  void isFirstInFirstOutAcrossSendersPushAndBroadcast() {
    Structure shared = letter.wrap("x");
    queue.push(a, a, letter.nullStructure());
    queue.broadcast(b, shared);
    queue.join(a);
    rig.host.eventQueue("q").push(a, b, Value.of(3));

    assertThat(drain(queue, a))
        .extracting(Object::toString)
        .containsExactly("null $t.letter", "$t.letter", "3");
    assertThat(drain(queue, b)).containsExactly(shared);
  }

  @Test
  void eachMisuseIsAFailure() {
    Address stranger = context.newAddress();

    assertFailure(() -> queue.push(stranger, a, Value.of(1)), "the destination", "has not joined");
    assertFailure(() -> queue.push(a, stranger, Value.of(1)), "the origin", "has not joined");
    assertFailure(() -> queue.broadcast(stranger, Value.of(1)), "has not joined");
    assertFailure(() -> queue.push(a, a, Marker.LESS), "a value or a structure");
    assertFailure(() -> queue.pull(context, a, Wait.HARD), "only a kernel");
    assertFailure(() -> queue.check(context, a, Duration.ZERO, Wait.HARD), "only a kernel");
    assertFailure(() -> rig.run(p -> queue.pull(p, stranger, Wait.SOFT)), "has not joined");
    assertFailure(() -> rig.run(p -> queue.check(p, a, ofNanos(-1), Wait.SOFT)), "negative");
    assertFailure(stranger::owner, "has no owner");
  }

  @Test
  void leavingDropsTheBoxAndEndsItsWaitsButNotWhatItSent() {
    EventQueue other = context.newEventQueue();
    other.join(a);
    other.push(a, a, Value.of("elsewhere"));
    queue.push(b, a, Value.of("sent"));
    PluginProcess puller = context.spawn("puller", p -> log.add(queue.pull(p, a, Wait.SOFT)));
    awaitState(puller, ProcessState.WAITING);

    queue.leave(a);
    queue.leave(a);
    awaitEnd(puller);

    assertThat(log).containsExactly(Optional.empty());
    assertThat(drain(queue, b)).containsExactly(Value.of("sent"));
    assertThat(drain(other, a)).containsExactly(Value.of("elsewhere"));
    queue.push(b, b, Value.of("dropped"));
    queue.leave(b);
    queue.join(b);
    assertThat(drain(queue, b)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Wait.class)
  void aCheckHonoursItsTimeout(Wait wait) {
    rig.run(
        p -> {
          assertThat(queue.check(p, a, ofMillis(50), wait)).isEmpty();
          assertThat(p.now()).isEqualTo(50_000_000);
        });
  }

  @Test
  void theEarlierWaiterGetsTheEventAndATerminatedOnePassesItOn() {
    rig.run(
        main -> {
          List<PluginProcess> pullers =
              Stream.of("first", "second", "third")
                  .map(
                      name ->
                          main.spawn(
                              name,
                              p ->
                                  log.add(
                                      name
                                          + " "
                                          + queue.pull(p, a, Wait.SOFT).orElseThrow().payload())))
                  .toList();
          main.sleep(ofSeconds(1));
          queue.push(a, b, Value.of(1));
          pullers.get(0).terminate();
          main.sleep(ofSeconds(1));
        });

    assertThat(log).containsExactly("second 1");
  }

  @Test
  void aFullAddressRefusesOrMakesTheSenderWait() {
    LongStream.range(0, 3).forEach(i -> queue.push(a, b, Value.of(i)));
    assertFailure(() -> queue.push(a, b, Value.of(9)), "is full", "limit is 3");
    assertFailure(() -> queue.broadcast(b, Value.of(9)), "is full");
    assertThat(drain(queue, b)).isEmpty();

    PluginProcess sender =
        context.spawn("sender", p -> p.await(queue.pushWhenRoom(a, b, Value.of(3))));
    awaitState(sender, ProcessState.WAITING);

    assertThat(
            rig.<List<Long>>inProcess(
                p ->
                    Stream.generate(
                            () -> queue.pull(p, a, Wait.SOFT).orElseThrow().payload().asLong())
                        .limit(4)
                        .toList()))
        .containsExactly(0L, 1L, 2L, 3L);
  }

  @Test
  void aNotificationJustBeforeAWaitIsNotLostAndEndsOnlyWaitsThatAcceptIt() {
    rig.run(
        p -> {
          p.currentProcess().orElseThrow().sendNotification();
          queue.check(p, a, ofSeconds(1), Wait.SOFT);
          try (Guard accepting = p.acceptNotifications()) {
            assertThat(queue.pull(p, a, Wait.SOFT)).isEmpty();
            assertThat(p.now()).isEqualTo(1_000_000_000);
            queue.check(p, a, ofSeconds(1), Wait.SOFT);
            assertThat(p.now()).isEqualTo(2_000_000_000);
          }
        });
  }

  @Test
  void anOwnerLivesAsLongAsItsAddressIsInAQueue() {
    queue.join(context.newAddress(letter.wrap("joined")));
    context.newEventQueue().join(context.newAddress(letter.wrap("in a dropped queue")));

    eventually(
        () -> {
          System.gc();
          return !log.isEmpty();
        });

    assertThat(log).containsExactly("in a dropped queue");
    assertThat(context.newAddress(letter.wrap("x")).owner().as(String.class)).isEqualTo("x");
  }

  @Test
  void eventsThatTerminatedReceiversLeaveKeepTheirOrder() {
    rig.run(
        main -> {
          List<PluginProcess> pullers =
              Stream.of(1, 2)
                  .map(i -> main.spawn("puller", p -> queue.pull(p, a, Wait.SOFT)))
                  .toList();
          main.sleep(ofSeconds(1));
          LongStream.range(0, 3).forEach(i -> queue.push(a, b, Value.of(i)));
          pullers.forEach(PluginProcess::terminate);
        });

    assertThat(drain(queue, a)).containsExactly(Value.of(0), Value.of(1), Value.of(2));
  }
}
