package dev.mortise.bench.plugins;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;

/** Processes that exchange events under the default scheduler. */
public final class Messages implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("events");
    plugin.function(
        "pingPong",
        "BLN:stepped INT:rounds",
        (context, args) -> {
          EventQueue queue = context.eventQueue("q");
          Address ping = joined(context);
          Address pong = joined(context);
          List<PluginProcess> players = new ArrayList<>();
          for (Address own : List.of(ping, pong)) {
            Player player = new Player(queue, own, args.get(1).asLong());
            players.add(
                args.get(0).asBoolean()
                    ? context.spawnStepped("player", process -> player.await)
                    : context.spawn("player", player::play));
          }
          queue.push(pong, ping, Value.of(0));
          players.forEach(player -> context.await(player.join()));
          queue.leave(ping);
          queue.leave(pong);
          return null;
        });
    plugin.function(
        "stream",
        "INT:events",
        (context, args) -> {
          EventQueue queue = context.eventQueue("q");
          Address inbox = joined(context);
          Counter counter = new Counter(queue.next(inbox), args.get(0).asLong());
          context.spawnStepped("receiver", process -> counter.await);
          for (long i = args.get(0).asLong(); i > 0; i--) {
            queue.push(inbox, inbox, Value.of(i));
          }
          counter.done.await();
          queue.leave(inbox);
          return null;
        });
    plugin.function(
        "crowd",
        "INT:processes BLN:release",
        (context, args) -> {
          EventQueue queue = context.eventQueue("q");
          List<Address> addresses =
              Stream.generate(() -> joined(context)).limit(args.get(0).asLong()).toList();
          List<PluginProcess> crowd =
              addresses.stream()
                  .map(
                      own ->
                          context.spawnStepped(
                              "waiter",
                              process ->
                                  Step.await(queue.next(own), (woken, event) -> Step.done())))
                  .toList();
          context.sleep(Duration.ZERO);
          if (args.get(1).asBoolean()) {
            addresses.forEach(own -> queue.push(own, own, Value.of(0)));
            crowd.forEach(process -> context.await(process.join()));
            addresses.forEach(queue::leave);
          }
          return null;
        });
  }

  private static Address joined(Context context) {
    Address address = context.newAddress();
    context.eventQueue("q").join(address);
    return address;
  }

  private static final class Player {
    final Step await;
    private final EventQueue queue;
    private final Address own;
    private long left;

    Player(EventQueue queue, Address own, long rounds) {
      this.queue = queue;
      this.own = own;
      this.left = rounds;
      this.await = Step.await(queue.next(own), this::step);
    }

    private Step step(Context process, Optional<Event> event) {
      return answer(event.orElseThrow()) ? await : Step.done();
    }

    void play(Context process) {
      while (answer(queue.pull(process, own, Wait.SOFT).orElseThrow())) {}
    }

    private boolean answer(Event event) {
      queue.push(event.origin(), own, event.payload());
      return --left > 0;
    }
  }

  private static final class Counter {
    final CountDownLatch done = new CountDownLatch(1);
    final Step await;
    private long left;

    Counter(Awaitable<Optional<Event>> next, long events) {
      this.left = events;
      this.await = Step.await(next, this::step);
    }

    private Step step(Context process, Optional<Event> event) {
      if (event.orElseThrow().payload().asLong() != left) {
        throw new IllegalStateException("an event is out of order");
      }
      if (--left > 0) {
        return await;
      }
      done.countDown();
      return Step.done();
    }
  }
}
