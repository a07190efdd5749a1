package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static java.time.Duration.ofMillis;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Definitions;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.process.EachScheduler;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Load that never lets up starves no upgrade, and loses no call. */
class SteadyLoadTest extends Upgrades {
  private final AtomicBoolean over = new AtomicBoolean();
  private final AtomicLong answered = new AtomicLong();

  private static Edition service(int version, BlockingKernel work) {
    Edition service = new Edition("a", version);
    return service.function(
        "serve",
        c -> {
          work.run(c);
          service.count.incrementAndGet();
        });
  }

  private void upgradeUnderCallers(Runnable request, Edition next) {
    List<Background<Boolean>> callers =
        Stream.generate(
                () ->
                    onThread(
                        "caller",
                        () -> {
                          while (!over.get()) {
                            request.run();
                            answered.incrementAndGet();
                          }
                          return true;
                        }))
            .limit(4)
            .toList();
    try {
      eventually(() -> answered.get() >= 8);
      upgrade(next);
    } finally {
      over.set(true);
    }
    callers.forEach(Background::join);
  }

  @EachScheduler
  void submitsThatArriveAtAFixedRateAndOverlap(String scheduler) throws InterruptedException {
    BlockingKernel work = c -> c.sleep(ofMillis(20));
    start(under(scheduler), service(1, work));
    List<Future<Parameter>> calls = new CopyOnWriteArrayList<>();
    ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    Future<?> load =
        clock.scheduleAtFixedRate(() -> calls.add(rig.host.submit("a.serve")), 0, 5, MILLISECONDS);
    try {
      eventually(() -> calls.size() >= 8);
      upgrade(service(2, work));
      assertThat(load).isNotDone();
    } finally {
      clock.shutdown();
    }

    assertThat(clock.awaitTermination(30, SECONDS)).isTrue();
    calls.forEach(call -> result(call));
    assertThat(call("a.count")).isEqualTo(calls.size());
  }

  @Test
  void directCallsThatOverlap() {
    BlockingKernel work = c -> Thread.sleep(5);
    start(service(1, work));

    upgradeUnderCallers(() -> call("a.serve"), service(2, work));

    assertThat(call("a.count")).isEqualTo(answered.get());
  }

  @Test
  void callsOfAUserWhoseExecutorCallsAProviderWithAType() {
    Consumer<Definitions> type = plugin -> plugin.type("amount", Long.class);
    start(
        v1("a").declaring(type),
        v1("front")
            .using("a")
            .function(
                "price",
                c ->
                    executor
                        .submit(
                            () -> {
                              Thread.sleep(5);
                              return c.call("a.add");
                            })
                        .get()));

    upgradeUnderCallers(() -> call("front.price"), v2("a").declaring(type));

    assertThat(call("a.count")).isEqualTo(answered.get());
  }

  @Test
  void callsThatComeBackToThePluginThroughItsExecutor() {
    BlockingKernel work =
        c ->
            executor
                .submit(
                    () -> {
                      Thread.sleep(5);
                      return c.call("a.version");
                    })
                .get();
    start(service(1, work));

    upgradeUnderCallers(() -> call("a.serve"), service(2, work));

    assertThat(call("a.count")).isEqualTo(answered.get());
  }
}
