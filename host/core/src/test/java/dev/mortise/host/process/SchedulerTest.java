package dev.mortise.host.process;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.awaitState;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Answers;

class SchedulerTest {
  @RegisterExtension final Rig rig = new Rig();

  private final SchedulerPolicy policy = mock(SchedulerPolicy.class, Answers.CALLS_REAL_METHODS);
  private SchedulerControl control;
  private Context context;
  private Scheduler scheduler;

  @BeforeEach
  void start() {
    context =
        rig.live(
            rig.builder(
                    plugin ->
                        plugin
                            .name("s")
                            .scheduler(
                                "mock",
                                (unused, given) -> {
                                  control = given;
                                  return policy;
                                })
                            .scheduler("unmade", (unused, given) -> null))
                .limit(Limit.TURN_MILLIS, 100));
    scheduler = context.scheduler("s.mock");
  }

  private PluginProcess startOn(Scheduler target, String name, BlockingKernel body) {
    return context.newProcess(name).scheduler(target).kernel(context.newKernel(body)).start();
  }

  private static List<String> hostThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("mortise-"))
        .toList();
  }

  @Test
  void isSeenFromOutsideThroughNotificationsPrintAndItsPolicy() {
    when(policy.onNotification(List.of(Value.of(1)))).thenReturn(true);
    when(policy.print()).thenReturn("fine").thenThrow(new IllegalStateException("no words"));

    assertThat(
            List.of(
                scheduler.sendNotification(Value.of(1)), scheduler.sendNotification(Value.of(2))))
        .containsExactly(true, false);
    assertThat(scheduler.print()).isEqualTo("fine");
    assertFailure(scheduler::print, "no words");
    assertThat(scheduler.policy(SchedulerPolicy.class)).isSameAs(policy);
    assertFailure(() -> scheduler.policy(String.class), "not a java.lang.String");
    assertFailure(() -> context.scheduler("s.mokc"), "did you mean s.mock?");
    assertFailure(() -> context.scheduler("s.unmade").print(), "cannot be made");
    assertFailure(() -> control.setTimer(Duration.ZERO), "only for the callbacks");
    rig.host.close();
    verify(policy).close();
  }

  @Test
  void attachAndDetachNeedAProcessThatOwnsTheirTarget() {
    PluginProcess other = context.newProcess("other").create();

    assertFailure(() -> scheduler.attach(context, other), "only a kernel can attach");
    assertFailure(
        () -> rig.run(process -> scheduler.attach(process, other)), "must lock process 'other'");
    assertFailure(
        () -> rig.run(process -> scheduler.detach(process, other)), "must lock process 'other'");
    assertFailure(
        () ->
            rig.run(
                process -> {
                  process
                      .defaultScheduler()
                      .detach(process, process.currentProcess().orElseThrow());
                  process.sleep(Duration.ZERO);
                }),
        "has no scheduler");
  }

  @Test
  void theTimerRunsOnTheSchedulersOwnThreadWhichStartsWhenNeededAndIsSetAgainAfterAThrow() {
    List<String> threads = new CopyOnWriteArrayList<>();
    when(policy.onNotification(any()))
        .thenAnswer(
            call -> {
              control.setTimer(ofMillis(1));
              return true;
            });
    doThrow(new IllegalStateException("tick"))
        .doAnswer(call -> threads.add(Thread.currentThread().getName()))
        .when(policy)
        .onTimer();
    assertThat(hostThreads()).isEmpty();

    scheduler.sendNotification();

    eventually(() -> threads.equals(List.of("mortise-s.mock")));
    rig.awaitWarning("timer callback of scheduler s.mock", "tick");
  }

  @Test
  void aCallbackThatThrowsStrandsNoProcessSilently() {
    when(policy.attach(any(), any())).thenThrow(new Error("in attach")).thenReturn(true);
    assertFailure(() -> startOn(scheduler, "first", process -> {}), "refused");
    rig.awaitWarning("attach callback", "in attach");

    doThrow(new Error("in schedule")).doNothing().when(policy).schedule(any(), any());
    awaitState(startOn(scheduler, "second", process -> {}), ProcessState.ERROR);
    rig.awaitWarning("process 'second'", "scheduler s.mock failed", "in schedule");

    doThrow(new Error("in dispatch")).when(policy).dispatch();
    awaitState(startOn(scheduler, "third", process -> {}), ProcessState.ERROR);
    assertThat(rig.<String>inProcess(process -> "the host lives")).isEqualTo("the host lives");
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void roundRobinRotatesStrictly(Style style) {
    StringBuilder turns = new StringBuilder();
    assertThat(context.defaultScheduler().sendNotification(Value.of(1_000_000))).isTrue();

    rig.run(
        main ->
            Stream.of("a", "b", "c")
                .map(
                    name ->
                        main.newProcess(name)
                            .kernel(
                                style.repeating(
                                    main,
                                    () -> turns.length() < 9,
                                    (process, last) -> {
                                      turns.append(name);
                                      return process.delay(Duration.ZERO);
                                    }))
                            .start())
                .toList()
                .forEach(process -> main.await(process.join())));

    assertThat(turns).hasToString("abcabcabc");
    assertThat(context.defaultScheduler().sendNotification(Value.of(0))).isFalse();
    assertThat(context.defaultScheduler().print()).contains("slice 1000000 ms");
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void roundRobinPreemptsAtSafePoints(Style style) {
    AtomicBoolean otherRan = new AtomicBoolean();
    PluginProcess busy =
        context
            .newProcess("busy")
            .kernel(style.repeating(context, () -> !otherRan.get(), Style.just(process -> {})))
            .start();

    context.spawn("other", process -> otherRan.set(true));

    awaitState(busy, ProcessState.ZOMBIE);
    assertThat(context.defaultScheduler().print()).contains("slice 50 ms");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void moreBusyProcessesThanCoresAllGetOnInParallel(boolean sleeps) {
    context = rig.live();
    int count = 8 * Runtime.getRuntime().availableProcessors();
    CountDownLatch begun = new CountDownLatch(count);
    AtomicBoolean awake = new AtomicBoolean();
    BlockingKernel busy =
        process -> {
          begun.countDown();
          while (!awake.get()) {
            if (sleeps) {
              process.sleep(Duration.ZERO);
            } else {
              process.checkpoint();
            }
          }
        };

    List<PluginProcess> processes =
        Stream.generate(() -> startOn(context.scheduler("run.parallel"), "busy", busy))
            .limit(count)
            .toList();
    eventually(() -> begun.getCount() == 0);
    context.spawn(
        "sleeper",
        process -> {
          process.sleep(ofMillis(20));
          awake.set(true);
        });

    processes.forEach(process -> awaitState(process, ProcessState.ZOMBIE));
  }

  @Test
  void parallelRunsProcessesAtOnceUpToItsLimit() {
    context = rig.live(rig.builder().option("run.limit", Value.of(2)));
    CountDownLatch release = new CountDownLatch(1);

    List<PluginProcess> processes =
        Stream.of("a", "b", "c")
            .map(
                name ->
                    startOn(context.scheduler("run.parallel"), name, process -> release.await()))
            .toList();

    assertThat(processes)
        .extracting(PluginProcess::state)
        .containsExactly(ProcessState.RUNNING, ProcessState.RUNNING, ProcessState.SUSPENDED);
    release.countDown();
    processes.forEach(process -> awaitState(process, ProcessState.ZOMBIE));
  }

  @Test
  void aProcessThatHoldsItsTurnAndAHardWaitThatCannotBeServedAreNamed() {
    CountDownLatch release = new CountDownLatch(1);
    context.spawn("hog", process -> release.await());
    context.spawn("stuck", process -> process.await(process.notification(ofDays(1)), Wait.HARD));

    rig.awaitWarning("process 'hog' of plugin test has held its turn", "1 more are ready");
    release.countDown();
    rig.awaitWarning("process 'stuck'", "hard wait for a notification");
  }

  @Test
  void closingEndsEveryWaitAndLeavesNoThread() {
    AtomicInteger unwound = new AtomicInteger();
    SharedLock lock = context.newSharedLock();
    EventQueue queue = context.newEventQueue();
    Address address = context.newAddress();
    queue.join(address);
    CountDownLatch begun = new CountDownLatch(6);
    List<BlockingKernel> waits =
        List.of(
            p -> p.sleep(ofDays(1)),
            p -> queue.pull(p, address, Wait.SOFT),
            p -> queue.pull(p, address, Wait.HARD),
            p -> p.await(p.offload(() -> new Semaphore(0).tryAcquire(1, TimeUnit.DAYS))),
            p -> p.await(lock.write()),
            p -> new CountDownLatch(1).await());
    awaitState(
        context.spawn(
            "holder",
            p -> {
              p.await(lock.write());
              p.sleep(ofDays(1));
            }),
        ProcessState.WAITING);
    eventually(() -> rig.host.processes().get(0).waitingFor().orElse("").startsWith("time"));
    waits.forEach(
        wait ->
            startOn(
                context.scheduler("run.parallel"),
                "waiter",
                process -> {
                  try {
                    begun.countDown();
                    wait.run(process);
                  } finally {
                    unwound.incrementAndGet();
                  }
                }));
    Uninterruptibles.awaitUninterruptibly(begun);

    rig.host.close();

    assertThat(unwound).hasValue(6);
    assertThat(hostThreads()).isEmpty();
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void anIdleHostHasNoThreadThatWillWakeByItself() {
    EventQueue queue = context.newEventQueue();
    Address address = context.newAddress();
    queue.join(address);
    for (String name : List.of("run.roundrobin", "run.parallel", "ssm.simulated", "ssm.realtime")) {
      for (Style style : Style.values()) {
        context
            .newProcess("idle")
            .scheduler(context.scheduler(name))
            .kernel(style.kernel(context, (process, last) -> queue.next(address)))
            .start();
      }
    }

    // WAITING, unlike TIMED_WAITING, has no timeout.
    eventually(
        () ->
            rig.host.processes().stream()
                    .allMatch(process -> process.state() == ProcessState.WAITING)
                && Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().startsWith("mortise-"))
                    .allMatch(thread -> thread.getState() == Thread.State.WAITING));
  }
}
