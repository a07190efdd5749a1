package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.process.Style;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A host whose plugins are {@link Edition}s, and the means to stop an upgrade half-way. */
abstract class Upgrades {
  static final long SHORT_LIMIT = 150;

  @RegisterExtension final Rig rig = new Rig();

  final Pause pause = new Pause();
  final Pause secondPause = new Pause();
  final List<String> log = new CopyOnWriteArrayList<>();
  final ExecutorService executor = Executors.newCachedThreadPool();

  private final List<Edition> dropped = new ArrayList<>();

  /** Work on a thread of its own. */
  record Background<T>(Thread thread, CompletableFuture<T> future) {
    T join() {
      return result(future);
    }
  }

  @AfterEach
  void releaseAndClose() {
    pause.release();
    secondPause.release();
    if (rig.host != null) {
      rig.host.close();
    }
    executor.shutdownNow();
    dropped.forEach(Edition::forget);
  }

  static Edition v1(String name) {
    return new Edition(name, 1);
  }

  static Edition v2(String name) {
    return new Edition(name, 2);
  }

  HostBuilder builder() {
    return rig.builder().share(Edition.class.getPackageName());
  }

  HostBuilder under(String scheduler) {
    return builder().defaultScheduler(scheduler);
  }

  HostBuilder withShortLimit() {
    return builder().limit(Limit.DRAIN_MILLIS, SHORT_LIMIT);
  }

  void start(Edition... editions) {
    start(builder(), editions);
  }

  void start(HostBuilder builder, Edition... editions) {
    drop(editions);
    rig.live(builder);
    assertServing(editions);
  }

  void drop(Edition... editions) {
    for (Edition edition : editions) {
      dropped.add(edition);
      rig.drop(edition.name + ".jar", pack(edition));
    }
  }

  JarBuilder pack(Edition edition) {
    return edition.pack();
  }

  /** Tries an upgrade, which may fail. */
  void offer(Edition... editions) {
    drop(editions);
    rig.host.rescan();
  }

  void upgrade(Edition... editions) {
    offer(editions);
    assertServing(editions);
  }

  /** Begins an upgrade, and returns when it waits for work in flight. */
  Background<?> beginUpgrade(Edition... editions) {
    drop(editions);
    return beginChange(rig.host::rescan);
  }

  Background<?> beginChange(Supplier<?> change) {
    Background<?> changer = onThread("changer", change);
    eventually(() -> changer.future().isDone() || isDraining(changer.thread()));
    assertThat(changer.future()).as("a change that must wait for work in flight").isNotDone();
    return changer;
  }

  /** Begins an upgrade, and returns when one of its callbacks has reached {@link #pause}. */
  Background<?> upgradeUntilPause(Edition... editions) {
    Background<?> changer = upgradeInBackground(editions);
    pause.awaitReached();
    return changer;
  }

  Background<?> upgradeInBackground(Edition... editions) {
    drop(editions);
    return onThread("changer", rig.host::rescan);
  }

  static boolean isDraining(Thread thread) {
    return thread.getState() != Thread.State.RUNNABLE
        && Stream.of(thread.getStackTrace())
            .anyMatch(frame -> frame.getClassName().endsWith(".Drain"));
  }

  static <T> Background<T> onThread(String name, Supplier<T> work) {
    CompletableFuture<T> future = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                future.complete(work.get());
              } catch (Throwable thrown) {
                future.completeExceptionally(thrown);
              }
            },
            name);
    thread.setDaemon(true);
    thread.start();
    return new Background<>(thread, future);
  }

  /** Begins work on a thread, and returns when that thread waits or has ended. */
  static <T> Background<T> untilItWaits(Supplier<T> work) {
    Background<T> caller = onThread("caller", work);
    eventually(
        () ->
            switch (caller.thread().getState()) {
              case WAITING, TIMED_WAITING, TERMINATED -> true;
              default -> false;
            });
    return caller;
  }

  long call(String function) {
    return rig.host.call(function).asLong();
  }

  void assertServing(Edition... editions) {
    for (Edition edition : editions) {
      rig.assertState(edition.name, PluginState.ACTIVE);
      assertThat(call(edition.name + ".version")).isEqualTo(edition.version);
    }
  }

  void assertRefused(String plugin, String... words) {
    rig.assertState(plugin, PluginState.FAILED, words);
    assertThat(call(plugin + ".version")).isEqualTo(1);
  }

  static PluginProcess spawn(Context context, String name, Style style, Style.Act... acts) {
    return context.newProcess(name).kernel(style.kernel(context, acts)).start();
  }

  EventQueue queue() {
    return rig.host.eventQueue("q");
  }

  /** Returns the application's address, which has joined the queue. */
  Address outbox() {
    return join(rig.context, "app.out");
  }

  static Address join(Context context, String name) {
    Address address = context.address(name);
    context.eventQueue("q").join(address);
    return address;
  }

  void send(String address, long payload) {
    queue().push(rig.host.address(address), outbox(), Value.of(payload));
  }

  long receive(String address) {
    return result(rig.host.submit(queue().next(rig.host.address(address))))
        .orElseThrow()
        .payload()
        .asLong();
  }
}
