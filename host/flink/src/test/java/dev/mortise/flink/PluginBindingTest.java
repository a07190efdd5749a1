package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.mortise.fixtures.JarBuilder;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.BiFunction;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.ArgumentCaptor;

class PluginBindingTest {
  interface Wrong {
    String apply(long id);
  }

  @TempDir Path folder;

  private PluginFolder rules() {
    Jars.rule(1).writeTo(folder.resolve("plugins/rule.jar"));
    return PluginFolder.at(folder.resolve("plugins").toString());
  }

  private static RuntimeContext context() {
    RuntimeContext context = mock(RuntimeContext.class);
    when(context.getMetricGroup()).thenReturn(UnregisteredMetricsGroup.createOperatorMetricGroup());
    return context;
  }

  @Test
  void parallelTasksCallThroughTheJobsOwnInterface() throws Exception {
    assertThat(
            Flink.streams()
                .fromData("DE", "JP", "FR")
                .map(new TaxRates(Flink.CHECKOUT.toString()))
                .setParallelism(3)
                .executeAndCollect(3))
        .map(BigDecimal::toString)
        .containsExactlyInAnyOrder("0.19", "0.10", "0.20");
  }

  @Test
  void aFailureFailsTheTaskAndIsCounted() throws Exception {
    StreamExecutionEnvironment streams = Flink.streams();
    streams
        .fromData("DE", "XX")
        .map(new TaxRates(Flink.CHECKOUT.toString()))
        .sinkTo(new DiscardingSink<>());
    JobClient job = streams.executeAsync();

    assertThat(Flink.failureOf(() -> job.getJobExecutionResult().get())).contains("no rate for XX");
    assertThat(Reported.values(job.getJobID().toString(), "tax.rate", "calls")).containsExactly(2L);
    assertThat(Reported.values(job.getJobID().toString(), "tax.rate", "failures"))
        .containsExactly(1L);
  }

  @Test
  void anInterfaceThatDoesNotFitIsRefusedBeforeTheJobIsSubmitted() {

    assertThatThrownBy(() -> rules().bind("rule", Wrong.class))
        .hasMessageContainingAll("Wrong cannot be bound to plugin rule", "Verdict does not fit");
  }

  @Test
  void aBindingThatIsNotOpenSaysWhatToDo() {
    assertThatThrownBy(rules().bind("rule", HostLeaseTest.Rule.class)::get)
        .hasMessageContaining("call open(getRuntimeContext())");
  }

  @Test
  void aDefaultMethodRunsInTheJob() throws Exception {
    interface Doubling extends HostLeaseTest.Rule {
      default long twice(long id) {
        return apply(id).twice();
      }
    }

    try (PluginBinding<Doubling> rule = rules().bind("rule", Doubling.class)) {
      rule.open(context());

      assertThat(rule.get().twice(4)).isEqualTo(8);
    }
  }

  @Test
  void aBindingThatIsNeverClosedEndsWithItsJob() throws Exception {
    RuntimeContext context = context();
    ArgumentCaptor<Runnable> hook = ArgumentCaptor.forClass(Runnable.class);
    rules().bind("rule", HostLeaseTest.Rule.class).open(context);
    verify(context).registerUserCodeClassLoaderReleaseHookIfAbsent(any(), hook.capture());

    hook.getValue().run();

    assertThat(HostLease.hasHost(rules().settings())).isFalse();
  }

  @Test
  void aHostKeepsNoClassOfTheJobThatStartedIt() throws Exception {
    Path jar =
        new JarBuilder()
            .source(
                "job.Task",
                """
                import dev.mortise.flink.*;
                public class Task implements java.util.function.BiFunction<PluginFolder, org.apache.flink.api.common.functions.RuntimeContext, AutoCloseable> {
                  record Verdict(int rule) {}
                  interface Rule { Verdict apply(long id); }
                  public AutoCloseable apply(PluginFolder folder, org.apache.flink.api.common.functions.RuntimeContext context) {
                    PluginBinding<Rule> rule = folder.bind("rule", Rule.class);
                    try { rule.open(context); } catch (InterruptedException e) { throw new AssertionError(e); }
                    rule.get().apply(1);
                    return rule;
                  }
                }
                """)
            .writeTo(folder.resolve("job.jar"));
    PluginFolder plugins = rules().watch(true);
    List<HostLease<?>> otherJob = new ArrayList<>();

    WeakReference<ClassLoader> loader =
        runJob(jar, plugins, () -> otherJob.add(HostLease.open(plugins.settings(), uses -> uses)));

    try (HostLease<?> lease = otherJob.get(0)) {
      await()
          .until(
              () -> {
                System.gc();
                return loader.get() == null;
              });
      assertThat(lease.shared().version("rule")).isEqualTo("1");
    }
  }

  /** Opens the job's task on a thread like Flink's, does something else, and closes the task. */
  @SuppressWarnings("unchecked") // The source is above.
  private static WeakReference<ClassLoader> runJob(
      Path jar, PluginFolder plugins, Callable<?> meanwhile) throws Exception {
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
      var task =
          (BiFunction<PluginFolder, RuntimeContext, AutoCloseable>)
              loader.loadClass("job.Task").getConstructor().newInstance();
      // A mock would remember the hook, which Flink drops with the job.
      RuntimeContext context =
          (RuntimeContext)
              Proxy.newProxyInstance(
                  RuntimeContext.class.getClassLoader(),
                  new Class<?>[] {RuntimeContext.class},
                  (self, method, arguments) ->
                      method.getName().equals("getMetricGroup")
                          ? UnregisteredMetricsGroup.createOperatorMetricGroup()
                          : null);
      FutureTask<AutoCloseable> opening = new FutureTask<>(() -> task.apply(plugins, context));
      Thread thread = new Thread(opening);
      thread.setContextClassLoader(loader);
      thread.start();
      try (AutoCloseable unused = opening.get()) {
        meanwhile.call();
      }
      thread.join();

      return new WeakReference<>(loader);
    }
  }
}
