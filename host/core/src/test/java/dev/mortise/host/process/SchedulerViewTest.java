package dev.mortise.host.process;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.awaitEnd;
import static dev.mortise.host.Rig.awaitState;
import static dev.mortise.host.process.Style.just;
import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a scheduler hears, when it answers each SUSPENDED with run. */
@ParameterizedClass
@EnumSource(Style.class)
class SchedulerViewTest {
  @RegisterExtension final Rig rig = new Rig();

  private final Style style;
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private volatile boolean runs = true;
  private Context context;
  private Scheduler scheduler;

  SchedulerViewTest(Style style) {
    this.style = style;
  }

  @BeforeEach
  void start() {
    Sequencer broken = mock(Sequencer.class);
    when(broken.attach(any(), any())).thenReturn(true);
    when(broken.current()).thenThrow(new IllegalStateException("lost"));
    context =
        rig.live(
            plugin ->
                plugin
                    .name("s")
                    .sequencer("broken", () -> broken)
                    .scheduler(
                        "log",
                        (unused, control) ->
                            new SchedulerPolicy() {
                              @Override
                              public boolean attach(
                                  PluginProcess process, List<Parameter> parameters) {
                                heard.add(process.name() + " attach" + parameters);
                                return !process.name().equals("refused");
                              }

                              @Override
                              public boolean detach(
                                  PluginProcess process, List<Parameter> parameters) {
                                return heard.add(process.name() + " detach" + parameters);
                              }

                              @Override
                              public void schedule(PluginProcess process, ProcessState state) {
                                heard.add(process.name() + " " + state);
                                if (runs) {
                                  control.run(process);
                                }
                              }

                              @Override
                              public int parallelism() {
                                return 3;
                              }
                            }));
    scheduler = context.scheduler("s.log");
  }

  private ProcessPlan plan(String name, Style.Act... acts) {
    return context.newProcess(name).scheduler(scheduler).kernel(style.kernel(context, acts));
  }

  private PluginProcess spinner(String name) {
    PluginProcess process =
        context
            .newProcess(name)
            .scheduler(scheduler)
            .kernel(style.repeating(context, () -> true, just(p -> Thread.onSpinWait())))
            .start();
    awaitState(process, ProcessState.RUNNING);
    return process;
  }

  private void assertHeard(String process, String sequence) {
    Supplier<String> own =
        () ->
            heard.stream()
                .filter(line -> line.startsWith(process + " "))
                .map(line -> line.substring(process.length() + 1))
                .collect(joining(" "));
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(ofMillis(2))
        .untilAsserted(() -> assertThat(own.get()).isEqualTo(sequence));
  }

  private static Guard guard(Object result) {
    return (Guard) ((Optional<?>) result).orElseThrow();
  }

  @Test
  void aNormalEnd() {
    plan("a", just(p -> {})).start();
    assertHeard("a", "attach[] SUSPENDED RUNNING ZOMBIE detach[]");
  }

  @Test
  void aChildThatItsParentCreatesLocksAndAttaches() {
    PluginProcess child = plan("child", just(p -> {})).create();
    plan(
            "parent",
            (p, last) -> child.lock(),
            (p, lock) -> {
              try (Guard guard = guard(lock)) {
                heard.add("child " + scheduler.attach(p, child, Value.of(7)) + " " + child.state());
              }
              return null;
            })
        .start();

    assertHeard("child", "attach[7] true LOCKED SUSPENDED RUNNING ZOMBIE detach[]");
    assertHeard("parent", "attach[] SUSPENDED RUNNING WAITING SUSPENDED RUNNING ZOMBIE detach[]");
  }

  @Test
  void aRefusedAttach() {
    PluginProcess child = plan("refused", just(p -> {})).create();
    plan(
            "parent",
            (p, last) -> child.lock(),
            just(p -> heard.add("refused " + scheduler.attach(p, child))))
        .start();

    assertHeard("refused", "attach[] false");
    assertFailure(
        () -> plan("refused", just(p -> {})).start(), "scheduler s.log refused process 'refused'");
  }

  @Test
  void anUnhandledInterruption() {
    PluginProcess process =
        plan(
                "a",
                just(
                    p -> {
                      throw new PluginException(Interruption.DEVICE, "no disk");
                    }))
            .start();

    assertHeard("a", "attach[] SUSPENDED RUNNING INTERRUPTED detach[]");
    assertThat(process.failure().orElseThrow().interruption()).isEqualTo(Interruption.DEVICE);
    rig.awaitWarning("process 'a' of plugin test", "DEVICE: no disk");
  }

  @Test
  void anInterruptionThatIsNotTransmitted() {
    Kernel kernel = style.kernel(context, just(p -> p.call("no.such")));
    context
        .newProcess("a")
        .scheduler(scheduler)
        .kernel(kernel.transmitsInterruptions(false))
        .start();

    assertHeard("a", "attach[] SUSPENDED RUNNING ZOMBIE detach[]");
    rig.awaitWarning("process 'a'", "no.such");
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1})
  void aSoftWaitWhetherOrNotItBlocks(long millis) {
    plan("a", (p, last) -> p.delay(ofMillis(millis))).start();
    assertHeard("a", "attach[] SUSPENDED RUNNING WAITING SUSPENDED RUNNING ZOMBIE detach[]");
  }

  @Test
  void aHardWait() {
    plan("a", just(p -> p.await(p.delay(ofMillis(1)), Wait.HARD))).start();
    assertHeard("a", "attach[] SUSPENDED RUNNING ZOMBIE detach[]");
  }

  @Test
  void aSuspendAndThenATerminateWhileRunning() {
    PluginProcess process = spinner("a");
    process.suspend();
    assertHeard("a", "attach[] SUSPENDED RUNNING SUSPENDED RUNNING");
    process.terminate();
    assertHeard("a", "attach[] SUSPENDED RUNNING SUSPENDED RUNNING ZOMBIE detach[]");
  }

  @Test
  void oneLockedByAnother() {
    PluginProcess a = spinner("a");
    plan(
            "b",
            (p, last) -> a.lock(),
            (p, lock) -> {
              guard(lock).close();
              return null;
            })
        .start();

    assertHeard("b", "attach[] SUSPENDED RUNNING WAITING SUSPENDED RUNNING ZOMBIE detach[]");
    assertHeard("a", "attach[] SUSPENDED RUNNING LOCKED SUSPENDED RUNNING");
    assertThat(heard)
        .containsSubsequence("b WAITING", "a LOCKED", "b SUSPENDED", "a SUSPENDED", "a RUNNING");
  }

  @Test
  void aTerminateWhileSuspended() {
    runs = false;
    plan("a", just(p -> heard.add("a ran"))).start().terminate();
    assertHeard("a", "attach[] SUSPENDED ZOMBIE detach[]");
  }

  @Test
  void aTerminateWhileLocked() {
    PluginProcess a = spinner("a");
    plan("b", (p, last) -> a.lock(), just(p -> a.terminate()), (p, last) -> a.join()).start();
    assertHeard("a", "attach[] SUSPENDED RUNNING LOCKED ZOMBIE detach[]");
  }

  @Test
  void aTerminateDuringASoftPull() {
    EventQueue queue = context.newEventQueue();
    Address address = context.newAddress();
    queue.join(address);
    PluginProcess process = plan("a", (p, last) -> queue.next(address)).start();
    awaitState(process, ProcessState.WAITING);
    process.terminate();
    assertHeard("a", "attach[] SUSPENDED RUNNING WAITING SUSPENDED ZOMBIE detach[]");
  }

  @Test
  void aDetachByAnotherProcess() {
    PluginProcess a = spinner("a");
    awaitEnd(
        plan("b", (p, last) -> a.lock(), just(p -> scheduler.detach(p, a, Value.of(7)))).start());

    assertHeard("a", "attach[] SUSPENDED RUNNING LOCKED detach[7]");
    awaitState(a, ProcessState.SUSPENDED);
    assertThat(a.waitingFor()).contains("a scheduler");
  }

  @Test
  void aSequencerFailure() {
    plan("a", just(p -> {})).sequencer("s.broken").start();
    assertHeard("a", "attach[] SUSPENDED RUNNING ERROR detach[]");
    rig.awaitWarning("process 'a'", "sequencer s.broken failed", "lost");
  }

  @Test
  void aProcessBackFromASoftWaitGoesOnOnlyWithConsent() {
    PluginProcess process =
        plan(
                "a",
                just(p -> runs = false),
                (p, last) -> p.delay(Duration.ZERO),
                just(p -> heard.add("a went on")))
            .start();
    assertHeard("a", "attach[] SUSPENDED RUNNING WAITING SUSPENDED");
    process.terminate();
    assertHeard("a", "attach[] SUSPENDED RUNNING WAITING SUSPENDED ZOMBIE detach[]");
  }

  @Test
  void attachingTwiceIsRefusedAndHarmsNothingAndAProcessCanMoveItself() {
    List<Object> answers = new CopyOnWriteArrayList<>();
    Scheduler other = context.defaultScheduler();
    PluginProcess process =
        plan(
                "a",
                just(
                    p -> {
                      PluginProcess self = p.currentProcess().orElseThrow();
                      answers.addAll(
                          List.of(
                              other.attach(p, self),
                              other.detach(p, self),
                              scheduler.detach(p, self),
                              other.attach(p, self)));
                    }),
                (p, last) -> p.delay(ofMillis(1)),
                just(p -> answers.add(p.currentScheduler().orElseThrow().name())))
            .start();

    awaitState(process, ProcessState.ZOMBIE);
    assertThat(answers).containsExactly(false, false, true, true, "run.roundrobin");
    assertHeard("a", "attach[] SUSPENDED RUNNING detach[]");
  }
}
