package dev.mortise.host.process;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.assertRaises;
import static dev.mortise.host.Rig.awaitState;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.inOrder;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.timeout;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import dev.mortise.host.status.RunResult;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mockito.InOrder;

class ProcessTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<Object> log = new CopyOnWriteArrayList<>();
  private Context context;

  @BeforeEach
  void start() {
    context =
        rig.live(
            rig.builder(
                    plugin ->
                        plugin
                            .name("a")
                            .function(
                                "nap",
                                "INT -> INT",
                                (c, args) -> {
                                  c.sleep(ofMillis(args.get(0).asLong()));
                                  return args.get(0);
                                }))
                .option("run.slice", Value.of(1_000_000)));
  }

  private static PluginProcess self(Context process) {
    return process.currentProcess().orElseThrow();
  }

  @Test
  void anApplicationGetsAFutureThatCanCancelTheProcess() {
    assertThat(rig.host.submit("a.nap", Value.of(1)).join()).isEqualTo(Value.of(1));
    assertThatThrownBy(() -> rig.host.submit("a.nap", Value.of(-1)).join())
        .hasCauseInstanceOf(PluginException.class)
        .hasMessageContaining("negative");
    assertFailure(() -> rig.host.call("a.nap", Value.of(1)), "only a kernel can wait");

    CompletableFuture<Parameter> endless = rig.host.submit("a.nap", Value.of(1_000_000_000));
    eventually(
        () ->
            rig.host.processes().stream()
                .anyMatch(process -> process.state() == ProcessState.WAITING));
    endless.cancel(true);

    eventually(() -> rig.host.processes().isEmpty());
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aRunEndsWithItsProcessesAndThenTerminatesTheAutoTerminatedOnes()
      throws InterruptedException {
    PluginProcess servant =
        context
            .newProcess("servant")
            .autoTerminated()
            .kernel(context.newKernel(p -> p.sleep(ofDays(1))))
            .start();
    context.spawn("failing", p -> p.call("no.such"));
    context.spawn("working", p -> log.add(p.call("a.nap", Value.of(5))));

    RunResult result = rig.host.run();

    assertThat(result.ending()).isEqualTo(RunResult.Ending.FINISHED);
    assertThat(result.failedProcesses()).isEqualTo(1);
    assertThat(log).containsExactly(Value.of(5));
    assertThat(servant.state()).isEqualTo(ProcessState.ZOMBIE);
  }

  @Test
  void timeThatOverflowsIsInvalid() {
    assertRaises(Interruption.INVALID_TIME, () -> rig.run(p -> p.sleep(ofDays(1_000_000))));
    assertRaises(
        Interruption.INVALID_TIME, () -> rig.run(p -> p.sleep(ofNanos(Long.MAX_VALUE - 1))));
    assertFailure(() -> rig.run(p -> p.await(self(p).join())), "cannot join itself");
  }

  @Test
  void aSteppedKernelCannotBlockButCanHandleAnInterruption() {
    PluginProcess blocker =
        context.spawnStepped(
            "blocker",
            p -> {
              p.sleep(Duration.ZERO);
              return Step.done();
            });
    PluginProcess handler =
        context.spawnStepped(
            "handler",
            p ->
                Step.await(p.notification(ofDays(1)), (q, woken) -> Step.done())
                    .orElse(
                        (q, e) -> {
                          log.add(e.interruption());
                          return Step.done();
                        }));
    awaitState(handler, ProcessState.WAITING);
    handler.interrupt(Interruption.DEVICE);

    awaitState(handler, ProcessState.ZOMBIE);
    assertThat(log).containsExactly(Interruption.DEVICE);
    assertThat(blocker.failure().orElseThrow()).hasMessageContaining("return a Step");
  }

  @Test
  void heldInterruptionsPileUpAndThenActOldestFirst() {
    rig.run(
        p -> {
          try (Guard held = p.holdInterruptions()) {
            self(p).interrupt(Interruption.NUMERIC);
            self(p).interrupt(Interruption.DEVICE);
            p.sleep(Duration.ZERO);
          }
          assertRaises(Interruption.NUMERIC, p::checkpoint);
          assertRaises(Interruption.DEVICE, () -> p.sleep(ofDays(1)));
        });
    awaitState(
        context.spawn(
            "ends holding",
            p -> {
              p.holdInterruptions();
              self(p).interrupt(Interruption.DEVICE);
            }),
        ProcessState.ZOMBIE);
  }

  @Test
  void offloadedWorkLetsOthersRunAndRaisesInItsWaiter() {
    CompletableFuture<String> answer = new CompletableFuture<>();

    assertThat(
            rig.<String>inProcess(
                p -> {
                  p.spawn("answerer", q -> answer.complete("here"));
                  return p.await(p.offload(answer::get));
                }))
        .isEqualTo("here");
    assertFailure(
        () -> rig.run(p -> p.await(p.offload(() -> Files.readString(rig.root.resolve("absent"))))),
        "NoSuchFileException");
  }

  @Test
  void aTerminatedKernelUnwindsInATurnOfItsOwn() {
    rig.run(
        main -> {
          PluginProcess victim =
              main.spawn(
                  "victim",
                  p -> {
                    try {
                      p.call("a.nap", Value.of(1_000_000_000));
                    } finally {
                      log.add("unwound");
                    }
                  });
          main.sleep(Duration.ZERO);
          victim.terminate();
          log.add("still my turn");
          main.sleep(Duration.ZERO);
          log.add(victim.state());
        });

    assertThat(log).containsExactly("still my turn", "unwound", ProcessState.ZOMBIE);
  }

  @ParameterizedTest
  @EnumSource(Style.class)
  void aStackRunsItsNewestKernelAndPassesAnInterruptionDown(Style style) {
    rig.run(
        main ->
            main.await(
                main.newProcess("stacked")
                    .sequencer("run.stack")
                    .kernel(
                        main.newKernel(
                            p -> {
                              self(p)
                                  .attachKernel(
                                      style.kernel(
                                          p,
                                          Style.just(
                                              q -> {
                                                log.add("top");
                                                throw new PluginException(
                                                    Interruption.DEVICE, "from the top");
                                              })));
                              log.add(self(p).printSequencer());
                              log.add(assertRaises(Interruption.DEVICE, p::suspendKernel).reason());
                            }))
                    .start()
                    .join()));

    assertThat(log).containsExactly("stack of 2", "top", "from the top");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aQueueTakesItsKernelsInTurnAndTerminationUnwindsThemAll() {
    Kernel blocking =
        context.newKernel(
            p -> {
              try {
                log.add("a1");
                p.suspendKernel();
                log.add("a2");
                p.suspendKernel();
              } finally {
                log.add("a unwound");
              }
            });
    Kernel stepped =
        context.newSteppedKernel(
            p -> {
              log.add("b1");
              return Step.suspendKernel(
                  q -> {
                    log.add("b2");
                    self(q).terminate();
                    return Step.done();
                  });
            });

    awaitState(
        context
            .newProcess("queued")
            .sequencer("run.queue")
            .kernel(blocking)
            .kernel(stepped)
            .start(),
        ProcessState.ZOMBIE);

    assertThat(log).containsExactly("a1", "b1", "a2", "b2", "a unwound");
  }

  @Test
  void aSequencerHearsItsCallsInOrderAndTheDefaultTakesOneKernel() {
    Sequencer sequencer = mock(Sequencer.class);
    context = rig.live(plugin -> plugin.name("q").sequencer("mock", () -> sequencer));
    Kernel kernel = context.newKernel(p -> {});
    when(sequencer.attach(kernel, List.of(Value.of(1)))).thenReturn(true);
    when(sequencer.current()).thenReturn(Optional.of(kernel)).thenReturn(Optional.empty());

    context.newProcess("p").sequencer("q.mock").kernel(kernel, Value.of(1)).start();

    verify(sequencer, timeout(30_000)).close();
    InOrder order = inOrder(sequencer);
    order.verify(sequencer).current();
    order.verify(sequencer).detach(kernel, List.of());
    order.verify(sequencer).current();
    order.verify(sequencer).close();
    assertFailure(
        () -> context.newProcess("again").kernel(kernel).start(), "runs in one process, once");
    assertFailure(
        () ->
            context
                .newProcess("two")
                .kernel(context.newKernel(p -> {}))
                .kernel(context.newKernel(p -> {}))
                .start(),
        "takes one kernel");
  }
}
