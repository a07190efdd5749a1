package dev.mortise.host.wiring;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.relaying;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionUse;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DependencyTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> heard = new CopyOnWriteArrayList<>();

  /** Records its callbacks, and throws in the one that is named. */
  private final class Recorder implements Plugin {
    private final String name;
    private final String failsIn;
    private final List<String> providers;

    Recorder(String name, String failsIn, String... providers) {
      this.name = name;
      this.failsIn = failsIn;
      this.providers = List.of(providers);
    }

    @Override
    public void configure(Definitions plugin) {
      plugin.name(name).function("f", "", (context, args) -> null);
      for (String provider : providers) {
        FunctionUse use = plugin.use(provider.replace("?", "") + ".f", "");
        if (provider.endsWith("?")) {
          use.optional();
        }
      }
    }

    @Override
    public void initialize(Context context) throws Exception {
      hear("initialize");
    }

    @Override
    public void start(Context context) throws Exception {
      hear("start");
    }

    @Override
    public void stop(Context context) throws Exception {
      providers.stream()
          .filter(provider -> failsIn.equals("calls"))
          .forEach(provider -> context.call(provider + ".f"));
      hear("stop");
    }

    private void hear(String callback) throws Exception {
      heard.add(callback + " " + name);
      if (failsIn.equals(callback)) {
        throw new IOException("no luck");
      }
      if (failsIn.equals("hang in " + callback)) {
        new CountDownLatch(1).await();
      }
    }
  }

  @Test
  void allInitializeProvidersFirstThenAllStartAndTheyStopInReverse() {
    rig.start(
            new Recorder("c", "calls", "b"), new Recorder("a", ""), new Recorder("b", "calls", "a"))
        .close();

    assertThat(heard)
        .containsExactly(
            "initialize a",
            "initialize b",
            "initialize c",
            "start a",
            "start b",
            "start c",
            "stop c",
            "stop b",
            "stop a");
    assertThat(rig.warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"stop", "hang in stop"})
  void theRestStopWhenAStopCallbackThrowsOrHangs(String fault) {
    rig.start(
            rig.builder(
                    new Recorder("c", "", "b"),
                    new Recorder("b", fault, "a"),
                    new Recorder("a", ""))
                .limit(Limit.LIFECYCLE_MILLIS, 2000))
        .close();

    assertThat(heard).endsWith("stop c", "stop b", "stop a");
    assertThat(rig.warnings).singleElement().asString().contains("stopping b");
  }

  @Test
  void aCallOfAWaitingPluginNamesTheFailureThatItWaitsFor() {
    Host host =
        rig.start(
            new Recorder("a", "start"), new Recorder("b", "", "a"), new Recorder("c", "", "b"));

    assertFailure(() -> host.call("b.f"), "b (class path) is waiting", "no luck");
    assertFailure(() -> host.call("c.f"), "c (class path) is waiting", "no luck");
  }

  @Test
  void aCycleIsLegalAndGivesWayAtItsOptionalUse() {
    rig.start(
        new Recorder("b", "", "a?"),
        new Recorder("a", "", "b"),
        new Recorder("x", "", "y"),
        new Recorder("y", "", "x", "y"));

    assertThat(heard)
        .containsSubsequence("initialize b", "initialize a")
        .contains("start x", "start y");
  }

  @ParameterizedTest
  @ValueSource(strings = {"initialize", "start", "hang in start"})
  void aPluginWaitsForAProviderThatFailedAndOthersRun(String callback) {
    rig.start(
        rig.builder(
                new Recorder("free", ""),
                new Recorder("a", callback),
                new Recorder("b", "", "a"),
                new Recorder("c", "", "b"),
                new Recorder("opt", "", "a?"))
            .limit(Limit.LIFECYCLE_MILLIS, 2000));

    rig.assertState(
        "a",
        PluginState.FAILED,
        callback.startsWith("hang")
            ? "lifecycleMillis"
            : callback + " failed: java.io.IOException: no luck");
    rig.assertState("b", PluginState.WAITING, "a (class path) has failed");
    rig.assertState("c", PluginState.WAITING, "b (class path) is waiting");
    assertThat(heard)
        .containsOnlyOnce("initialize free", "start free", "start opt")
        .doesNotContain("start b", "stop free");
    assertThat(heard.contains("stop a")).isEqualTo(!callback.equals("initialize"));
    assertThat(heard.contains("stop b")).isEqualTo(heard.contains("initialize b"));
    assertFailure(() -> rig.host.call("b.f"), "because b (class path) is waiting");
  }

  @Test
  void aPluginWaitsForAnAbsentProviderAndComesAndGoesWithIt() throws IOException {
    rig.drop("b.jar", relaying("b", "alpha"));
    rig.drop("c.jar", answering("alpah", "typo"));
    rig.start();
    rig.assertState(
        "b",
        PluginState.WAITING,
        "needs alpha.get, but there is no plugin alpha; did you mean alpah?");

    for (int i = 0; i < 2; i++) {
      Path provider = rig.drop("a.jar", answering("alpha", "here"));
      rig.host.rescan();
      assertThat(rig.get("b")).isEqualTo("here");
      Files.delete(provider);
      rig.host.rescan();
      rig.assertState("b", PluginState.WAITING);
    }
    rig.assertState("alpah", PluginState.ACTIVE);
  }

  @Test
  void aBrokenContractIsRefusedAtLoadWithAnExample() {
    rig.drop(
        "checkout-1.0.jar",
        JarBuilder.plugin(
            "checkout",
            "plugin.use(\"tax.rate\", \"STR -> REAL\"); plugin.use(\"tax.rates\", \"\");"));
    rig.drop(
        "tax.jar",
        JarBuilder.plugin(
            "tax",
            "plugin.version(\"2.0\").function(\"rate\", \"STR INT -> REAL\", (c, a) -> null);"));
    rig.start();

    assertThat(rig.warnings)
        .containsExactly(
            "checkout (checkout-1.0.jar) has failed: needs tax.rate as (STR -> REAL), but tax 2.0"
                + " (tax.jar) defines (STR INT -> REAL): a call with (STR) would not fit\n"
                + "needs tax.rates, but tax 2.0 (tax.jar) does not define it; did you mean"
                + " tax.rate?");
  }

  @Test
  void everyBadDeclarationIsShownAtOnce() {
    rig.start(
        plugin ->
            plugin
                .name("a")
                .function("f", "INT (", (c, a) -> null)
                .function("f", "", (c, a) -> null)
                .use("b.g", "PTR"),
        plugin -> plugin.name("b").function("g", "b.missing", (c, a) -> null),
        plugin -> plugin.name("c").function("g", "$absent.thing", (c, a) -> null),
        plugin -> plugin.name("Bad"));

    rig.assertState(
        "a",
        PluginState.FAILED,
        "function a.f has a bad prototype at column 6",
        "a.f is defined twice",
        "the use of b.g has a bad prototype");
    rig.assertState("b", PluginState.FAILED, "needs the type b.missing");
    rig.assertState("c", PluginState.WAITING, "there is no plugin absent");
    assertThat(rig.warnings).anyMatch(warning -> warning.contains("'Bad' is not a plugin name"));
  }

  @Test
  void theHigherOfTwoVersionsRunsWhateverTheFileTimes() throws IOException {
    Files.setLastModifiedTime(
        rig.drop("a.jar", answering("a", "ten", "plugin.version(\"1.10\");", "")),
        FileTime.fromMillis(0));
    rig.drop("z.jar", answering("a", "nine", "plugin.version(\"1.9\");", ""));
    rig.start();

    assertThat(rig.get("a")).isEqualTo("ten");
    rig.assertState("z.jar", PluginState.SUPERSEDED, "a 1.10 (a.jar) takes its place");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.0.0-SNAPSHOT | [0.9,1.0)   | ACTIVE
          1.0.0-SNAPSHOT | 1.0         | FAILED
          2.0            | [2.0.0]     | ACTIVE
          2.0            | 1.5         | ACTIVE
          2.0            | [1,2)       | FAILED
          1.2.3.Final    | [1.2.3,1.3) | ACTIVE
          3              | (,1],[3,)   | ACTIVE
          2.0            | [1,         | FAILED
          2.0            | >=1.0       | FAILED
          """)
  void rangesAreReadAsMavenDoesAndABadOneFailsOnlyItsOwner(
      String version, String range, PluginState state) {
    rig.start(
        plugin -> plugin.name("a").version(version).function("f", "", (c, a) -> null),
        plugin -> plugin.name("b").use("a.f", "").versions(range));

    rig.assertState("a", PluginState.ACTIVE);
    rig.assertState("b", state, state == PluginState.FAILED ? range : "");
  }

  @Test
  void anOptionalHandleFollowsItsProvider() throws IOException {
    AtomicReference<FunctionUse> handle = new AtomicReference<>();
    Host host = rig.start(plugin -> handle.set(plugin.name("b").use("a.get", "-> STR").optional()));
    assertThat(handle.get().isPresent()).isFalse();

    Path provider = rig.drop("a.jar", answering("a", "here"));
    host.rescan();
    assertThat(handle.get().call(host).asString()).isEqualTo("here");
    Files.delete(provider);
    host.rescan();

    assertThat(handle.get().isPresent()).isFalse();
    assertFailure(() -> handle.get().call(host), "a.get is absent", "there is no plugin a");
    assertFailure(() -> handle.get().versions("1"), "only during configure");
  }

  @Test
  void checkStartsNothing() {
    List<PluginStatus> statuses =
        rig.builder(new Recorder("a", ""), new Recorder("b", "", "c")).check();

    assertThat(statuses)
        .extracting(PluginStatus::state)
        .startsWith(PluginState.ACTIVE, PluginState.WAITING);
    assertThat(heard).isEmpty();
  }

  @Test
  void aStructureWrittenAsATypeIsSuggested() {
    rig.start(
        plugin -> plugin.name("a").structure("window", String.class),
        plugin -> plugin.name("b").function("f", "a.window", (context, args) -> null));

    rig.assertState("b", PluginState.FAILED, "did you mean $a.window?");
  }
}
