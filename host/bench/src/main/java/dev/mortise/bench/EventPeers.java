package dev.mortise.bench;

import static java.util.Objects.requireNonNull;

import com.google.common.eventbus.AsyncEventBus;
import com.google.common.eventbus.Subscribe;
import com.typesafe.config.ConfigFactory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.UntypedAbstractActor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The baselines of {@link Events}. */
public class EventPeers {
  /** An actor system with a dispatcher of some threads. */
  @State(Scope.Benchmark)
  @SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
  public static class Actors {
    @Param({"1", "2"})
    int threads;

    ActorSystem system;

    @Setup
    public void start() {
      String pool = "pekko.actor.default-dispatcher.fork-join-executor.parallelism-";
      system =
          ActorSystem.create(
              "bench",
              ConfigFactory.parseMap(
                  Map.of(
                      pool + "min",
                      threads,
                      pool + "max",
                      threads,
                      "pekko.loglevel",
                      "OFF",
                      "pekko.stdout-loglevel",
                      "OFF")));
    }

    @TearDown
    public void stop() {
      system.terminate();
      system.getWhenTerminated().toCompletableFuture().join();
    }
  }

  /** Answers each message. */
  public static final class Player extends UntypedAbstractActor {
    private final CountDownLatch done;
    private long left = Events.ROUNDS;

    Player(CountDownLatch done) {
      this.done = done;
    }

    @Override
    public void onReceive(Object message) {
      getSender().tell(message, getSelf());
      if (--left == 0) {
        getContext().stop(getSelf());
        done.countDown();
      }
    }
  }

  @Benchmark
  @OperationsPerInvocation(Events.ROUNDS)
  public void pekko(Actors actors) throws InterruptedException {
    CountDownLatch done = new CountDownLatch(2);
    Props player = Props.create(Player.class, () -> new Player(done));
    ActorRef ping = actors.system.actorOf(player);
    actors.system.actorOf(player).tell(0L, ping);
    done.await();
  }

  @Benchmark
  @OperationsPerInvocation(Events.BLOCKING_ROUNDS)
  public void blockingQueue() throws Exception {
    List<BlockingQueue<Long>> queues =
        List.of(new LinkedBlockingQueue<>(List.of(0L)), new LinkedBlockingQueue<>());
    ExecutorService threads =
        Runtime.version().feature() >= 21
            ? (ExecutorService)
                requireNonNull(
                    Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null))
            : Executors.newFixedThreadPool(2);
    for (Future<Boolean> player :
        threads.invokeAll(
            List.of(player(queues.get(0), queues.get(1)), player(queues.get(1), queues.get(0))))) {
      player.get();
    }
    threads.shutdown();
  }

  private static Callable<Boolean> player(BlockingQueue<Long> own, BlockingQueue<Long> other) {
    return () -> {
      for (int i = 0; i < Events.BLOCKING_ROUNDS; i++) {
        other.put(own.take());
      }
      return true;
    };
  }

  /** Counts down to the last event. */
  public static final class Counter {
    final CountDownLatch done = new CountDownLatch(1);
    private long left = Events.ROUNDS;

    @Subscribe
    public void receive(Long number) {
      if (number != left) {
        throw new IllegalStateException("an event is out of order");
      }
      if (--left == 0) {
        done.countDown();
      }
    }
  }

  @Benchmark
  @OperationsPerInvocation(Events.ROUNDS)
  public void eventBus() throws InterruptedException {
    ExecutorService thread = Executors.newSingleThreadExecutor();
    AsyncEventBus bus = new AsyncEventBus(thread);
    Counter counter = new Counter();
    bus.register(counter);
    for (long i = Events.ROUNDS; i > 0; i--) {
      bus.post(i);
    }
    counter.done.await();
    thread.shutdown();
  }
}
