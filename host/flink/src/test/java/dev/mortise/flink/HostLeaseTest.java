package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.types.DataType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostLeaseTest {
  record Verdict(int rule, long twice) {}

  interface Rule {
    Verdict apply(long id);
  }

  record Brief(int rule) {}

  interface BriefRule {
    Brief apply(long id);
  }

  @TempDir Path folder;
  private final List<HostLease<?>> leases = new CopyOnWriteArrayList<>();

  @AfterEach
  void close() {
    RemoteFiles.reset();
    leases.forEach(HostLease::close);
  }

  private PluginFolder plain() {
    return PluginFolder.at(RemoteFiles.uriOf(folder));
  }

  private PluginFolder watched() {
    return plain().watch(true).watchInterval(Duration.ofMillis(10));
  }

  private <T> HostLease<T> open(PluginFolder plugins, Class<T> contract)
      throws InterruptedException {
    HostLease<T> lease = HostLease.open(plugins.settings(), uses -> uses.bind("rule", contract));
    leases.add(lease);
    return lease;
  }

  private Path drop(int version) {
    return Jars.rule(version).writeTo(folder.resolve("rule-" + version + ".jar"));
  }

  private static void awaitRule(HostLease<Rule> lease, int version) {
    await().until(() -> lease.use().apply(0).rule() == version);
  }

  private static void awaitRefusal(HostLease<?> lease) {
    await().until(() -> lease.shared().refusedVersions("rule") == 1);
  }

  @Test
  void tasksThatOpenTogetherShareOneHost() throws Exception {
    drop(1);
    Callable<SharedHost> task = () -> open(plain(), Rule.class).shared();
    ExecutorService slots = Executors.newFixedThreadPool(4);

    List<Future<SharedHost>> hosts = slots.invokeAll(List.of(task, task, task, task));
    slots.shutdown();

    assertThat(hosts).map(Future::get).containsOnly(hosts.get(0).get());
    assertThat(MirrorTest.mirrorsOf(folder)).hasSize(1);
  }

  @Test
  void eachChangeOfTheServingVersionCountsOnce() throws Exception {
    drop(1);
    HostLease<Rule> lease = open(watched(), Rule.class);

    Path second = drop(2);
    awaitRule(lease, 2);
    Jars.rule(3).writeTo(second);
    awaitRule(lease, 3);
    Files.delete(second);
    awaitRule(lease, 1);
    lease.close();

    assertThat(lease.shared().upgrades("rule")).isEqualTo(3);
  }

  @Test
  void otherSettingsGetAnotherHost() throws Exception {
    drop(1);

    assertThat(open(plain(), Rule.class).shared())
        .isNotSameAs(open(watched(), Rule.class).shared());
  }

  @Test
  void theHostClosesWithItsLastTask() throws Exception {
    drop(1);
    HostLease<Rule> first = open(plain(), Rule.class);
    HostLease<Rule> second = open(plain(), Rule.class);
    Host host = first.shared().host();

    first.close();
    first.close();
    assertThat(second.use().apply(2)).isEqualTo(new Verdict(1, 4));
    second.close();

    assertThatThrownBy(host::rescan).hasMessage("the host is closed");
    assertThat(MirrorTest.mirrorsOf(folder)).isEmpty();
    assertThat(HostLease.hasHost(plain().settings())).isFalse();
  }

  @Test
  void aTaskThatCannotOpenLeavesNothing() throws Exception {
    Jars.ruleWithoutField().writeTo(folder.resolve("rule.jar"));

    assertThatThrownBy(() -> open(plain(), Rule.class))
        .hasMessageContainingAll(folder.toString(), "rule 9 (rule.jar)", "field twice");
    assertThat(MirrorTest.mirrorsOf(folder)).isEmpty();
    assertThat(HostLease.hasHost(plain().settings())).isFalse();
  }

  @Test
  void aTaskThatIsCancelledWhileItOpensLeavesNothing() throws Exception {
    drop(1);
    Thread task = Thread.currentThread();
    CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    RemoteFiles.beforeOpen =
        file -> {
          task.interrupt();
          await().until(() -> !task.isInterrupted());
          cancelled.complete(true);
        };

    assertThatThrownBy(() -> open(plain(), Rule.class)).isInstanceOf(InterruptedException.class);

    assertThat(cancelled).isCompleted();
    assertThat(MirrorTest.mirrorsOf(folder)).isEmpty();
  }

  @Test
  void withoutWatchARunningTaskKeepsItsRuleAndANewOneGetsTodays() throws Exception {
    drop(1);
    HostLease<Rule> running = open(plain(), Rule.class);

    drop(2);

    assertThat(open(plain(), Rule.class).use().apply(0).rule()).isEqualTo(2);
    assertThat(running.use().apply(0).rule()).isEqualTo(1);
  }

  @Test
  void aTaskJoinsARunningHostWhileTheFolderIsUnreachable() throws Exception {
    drop(1);
    open(plain(), Rule.class);

    RemoteFiles.isDown = true;

    assertThat(open(plain(), Rule.class).use().apply(0).rule()).isEqualTo(1);
  }

  @Test
  void aNewTaskDoesNotWaitForTheNextLookAtTheFolder() throws Exception {
    PluginFolder slow = plain().watch(true).watchInterval(Duration.ofDays(1));
    leases.add(HostLease.open(slow.settings(), uses -> uses));

    drop(1);

    assertThat(open(slow, Rule.class).use().apply(0).rule()).isEqualTo(1);
  }

  @Test
  void aTaskThatRestartsPassesOverARefusedUpgrade() throws Exception {
    drop(1);
    drop(2);
    Jars.ruleWithoutField().writeTo(folder.resolve("rule-9.jar"));

    assertThat(open(watched(), Rule.class).use().apply(0).rule()).isEqualTo(2);
  }

  @Test
  void aRefusedUpgradeIsTakenWhenTheTaskThatKeptItOutEnds() throws Exception {
    drop(1);
    HostLease<Rule> demanding = open(watched(), Rule.class);
    HostLease<BriefRule> modest = open(watched(), BriefRule.class);
    Jars.ruleWithoutField().writeTo(folder.resolve("rule-9.jar"));
    awaitRefusal(demanding);

    demanding.close();

    await().until(() -> modest.use().apply(0).rule() == 9);
  }

  @Test
  void deletingAVersionGoesBackToTheOneBefore() throws Exception {
    drop(1);
    Path second = drop(2);
    HostLease<Rule> lease = open(watched(), Rule.class);

    Files.delete(second);

    awaitRule(lease, 1);
  }

  @Test
  void noCallFailsBetweenDeletingAJarAndCopyingTheNext() throws Exception {
    Path first = drop(1);
    HostLease<Rule> lease = open(watched(), Rule.class);

    Files.delete(first);
    await().until(() -> lease.shared().host().plugins().toString().contains("its file has gone"));
    assertThat(lease.use().apply(0).rule()).isEqualTo(1);
    drop(2);

    awaitRule(lease, 2);
  }

  @Test
  void anUpgradeWaitsUntilTheLockFilePinsIt(@TempDir Path elsewhere) throws Exception {
    drop(1);
    Path lock = elsewhere.resolve("mortise.lock");
    Host.builder().pluginFolder(folder).writeLockFile(lock);
    HostLease<Rule> lease = open(watched().lockFile(RemoteFiles.uriOf(lock)), Rule.class);

    drop(2);
    awaitRefusal(lease);
    assertThat(lease.use().apply(0).rule()).isEqualTo(1);
    Host.builder().pluginFolder(folder).writeLockFile(lock);

    awaitRule(lease, 2);
  }

  @Test
  void aDataFolderOutlivesTheHostIfItsRootIsGiven(@TempDir Path data) throws Exception {
    JarBuilder.plugin("p", "", "public void initialize(Context context) { context.dataFolder(); }")
        .writeTo(folder.resolve("p.jar"));

    HostLease.open(plain().dataRoot(data.toString()).settings(), uses -> uses).close();

    assertThat(data.resolve("p")).isDirectory();
  }

  @Test
  void noRowWithAValueOfAPluginTypeFailsInAnUpgrade() throws Exception {
    // The parser is slow, so that nearly every upgrade arrives between it and the call.
    JarBuilder jar =
        JarBuilder.plugin(
            "rule",
            """
            plugin.type("word", String.class).parser(text -> { java.util.concurrent.locks.LockSupport.parkNanos(5_000_000); return text; });
            plugin.function("echo", "rule.word -> rule.word", (context, args) -> args.get(0));
            """);
    jar.attribute("Mortise-Version", "0").writeTo(folder.resolve("rule.jar"));
    HostSettings settings = watched().settings();
    String shape =
        Inspection.of(settings).plugins().stream()
            .filter(plugin -> plugin.name().equals("rule"))
            .flatMap(plugin -> plugin.declarations().stream())
            .flatMap(declaration -> declaration.shape().stream())
            .findFirst()
            .orElseThrow()
            .toJson();
    DataType text = DataTypes.STRING().toInternal();
    PlannedCall plan =
        new PlannedCall(settings, "rule.echo", shape, List.of(text), List.of("rule.word"), text, 0);
    HostLease<?> observer = HostLease.open(settings, uses -> uses);
    leases.add(observer);

    try (RowCall call = RowCall.open(plan, new UnregisteredMetricsGroup())) {
      for (String version : List.of("1", "2", "3", "4", "5")) {
        jar.attribute("Mortise-Version", version).writeTo(folder.resolve("rule.jar"));
        while (!observer.shared().version("rule").equals(version)) {
          assertThat(call.apply(new Object[] {StringData.fromString("a")})).hasToString("a");
        }
      }
    }
  }
}
