package dev.mortise.host.framework;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginState;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PluginFrameworkTest {
  @RegisterExtension final Rig rig = new Rig();
  private final List<String> steps = new CopyOnWriteArrayList<>();
  private volatile List<Part> serving = List.of();

  private record Part(PluginVersion version, List<String> steps) implements AutoCloseable {
    @Override
    public void close() {
      steps.add("close " + version.attributeValue());
    }
  }

  /** Gives each route to one plugin. */
  private final class Routes implements PluginFramework<Part> {
    @Override
    public String manifestAttribute() {
      return "Route";
    }

    @Override
    public List<String> sharedPackages() {
      return List.of("org.junit");
    }

    @Override
    public Part open(PluginVersion version) {
      if (version.attributeValue().equals("bad")) {
        throw new IllegalArgumentException("no such route");
      }
      steps.add("open " + version.attributeValue());
      return new Part(version, steps);
    }

    @Override
    public void check(Part part, List<Part> others) {
      if (routes(others).contains(part.version().attributeValue())) {
        throw new PluginException("the route is taken");
      }
    }

    @Override
    public void serve(List<Part> parts) {
      steps.add("serve " + routes(parts));
      serving = parts;
    }
  }

  private static List<String> routes(List<Part> parts) {
    return parts.stream().map(part -> part.version().attributeValue()).toList();
  }

  private HostBuilder builder() {
    return rig.builder().framework(new Routes());
  }

  private void drop(String plugin, String route) {
    rig.drop(plugin + ".jar", answering(plugin, "text").attribute("Route", route));
  }

  private PluginVersion version() {
    return serving.get(0).version();
  }

  /** Begins a rescan, and returns once it waits for work in flight. */
  private FutureTask<?> drainingRescan() {
    FutureTask<?> rescan = new FutureTask<>(rig.host::rescan);
    Thread thread = new Thread(rescan);
    thread.start();
    eventually(
        () ->
            Stream.of(thread.getStackTrace()).anyMatch(it -> it.getMethodName().equals("finish")));
    return rescan;
  }

  @Test
  void aPartOpensBeforeTheCommitAndItsPredecessorClosesAfterIt() {
    drop("a", "x");
    rig.start(builder());
    drop("a", "y");

    rig.host.rescan();
    rig.host.close();

    assertThat(steps)
        .containsExactly(
            "open x", "serve [x]", "open y", "serve [y]", "close x", "close y", "serve []");
  }

  @Test
  void aPartThatDoesNotOpenRefusesTheUpgrade() {
    drop("a", "x");
    rig.start(builder());
    drop("a", "bad");

    rig.host.rescan();

    rig.assertState("a", PluginState.FAILED, "no such route", "goes on serving");
    assertThat(routes(serving)).containsExactly("x");
  }

  @Test
  void aPartThatFailsTheCheckIsClosedAndNeverServes() {
    drop("a", "x");
    rig.start(builder());
    drop("b", "x");

    rig.host.rescan();

    rig.assertState("b", PluginState.FAILED, "the route is taken");
    assertThat(steps).containsExactly("open x", "serve [x]", "open x", "close x", "serve [x]");
  }

  @Test
  void theCheckLeavesOutWhatLeavesInTheSameChange() {
    drop("a", "x");
    rig.start(builder());
    drop("a", "y");
    drop("b", "x");

    rig.host.rescan();

    assertThat(routes(serving)).containsExactlyInAnyOrder("x", "y");
  }

  @Test
  void theCheckIsRepeatedWhenWhatWasToLeaveStays() {
    drop("a", "x");
    rig.start(builder());
    drop("a", "bad");
    drop("b", "x");

    rig.host.rescan();

    rig.assertState("b", PluginState.FAILED, "the route is taken");
    assertThat(serving).map(part -> part.version().name()).containsExactly("a");
  }

  @Test
  void aJarWithTheAttributeNeedsNoPluginClass() {
    rig.drop("pages-1.0.jar", new JarBuilder().resource("a/b.txt", "").attribute("Route", "x"));

    rig.start(builder());

    rig.assertState("pages", PluginState.ACTIVE);
    assertThat(version().plugin()).isEmpty();
    assertThat(version().resourceNames()).contains("a/b.txt");
  }

  @Test
  void aJarWithTheAttributeIsRefusedInAnIsolatedFolder() {
    Path apart = rig.root.resolve("apart");
    answering("a", "text").attribute("Route", "x").writeTo(apart.resolve("a.jar"));

    rig.start(builder().isolatedFolder(apart));

    rig.assertState("a", PluginState.FAILED, "has Route in its manifest, so it cannot be isolated");
  }

  @Test
  void onlyAJarWithTheAttributeSeesTheFrameworksPackages() {
    JarBuilder jar =
        JarBuilder.plugin("a", "Class.forName(\"org.junit.jupiter.api.Test\").getName();");
    rig.drop("a.jar", jar);
    rig.start(builder());
    rig.assertState("a", PluginState.FAILED, "org.junit.jupiter.api.Test");

    rig.drop("a.jar", jar.attribute("Route", "x"));
    rig.host.rescan();

    rig.assertState("a", PluginState.ACTIVE);
  }

  @Test
  void anUpgradeWaitsForACallWhoseThreadHasEnded() throws Exception {
    drop("a", "x");
    rig.start(builder());
    PluginVersion old = version();
    FutureTask<Optional<FrameworkCall>> begun = new FutureTask<>(() -> old.beginCall("GET /x"));
    Thread first = new Thread(begun);
    first.start();
    first.join();
    assertThat(rig.host.findLeaks()).isEmpty();
    drop("a", "y");

    FutureTask<?> rescan = drainingRescan();
    try (FrameworkCall call = begun.get().orElseThrow();
        Guard inside = call.enter()) {
      assertThat(Thread.currentThread().getContextClassLoader()).isSameAs(old.classLoader());
      assertThat(rig.get("a")).isEqualTo("text");
      assertThat(routes(serving)).containsExactly("x");
    }
    rescan.get();

    assertThat(old.beginCall("GET /x")).isEmpty();
    assertThat(routes(serving)).containsExactly("y");
  }

  @Test
  void aCallThatOutlastsTheDrainIsNamed() {
    drop("a", "x");
    rig.start(builder().limit(Limit.DRAIN_MILLIS, 30));
    drop("a", "y");

    try (FrameworkCall call = version().beginCall("GET /x").orElseThrow()) {
      rig.host.rescan();
    }

    rig.assertState("a", PluginState.FAILED, "is still in GET /x");
  }

  @Test
  void noThreadEntersACallThatHasEnded() {
    drop("a", "x");
    rig.start(builder());
    FrameworkCall call = version().beginCall("GET /x").orElseThrow();
    call.close();

    assertFailure(call::enter, "GET /x has ended");
  }

  @Test
  void observersHearOfACallOnce() {
    List<CallEvent> heard = new CopyOnWriteArrayList<>();
    drop("a", "x");
    rig.start(
        builder()
            .addObserver(
                new HostObserver() {
                  @Override
                  public void onCall(CallEvent call) {
                    heard.add(call);
                  }
                }));
    FrameworkCall call = version().beginCall("GET /x").orElseThrow();

    call.recordFailure(new IllegalStateException("broken"));
    call.close();
    call.close();

    assertThat(heard).hasSize(1);
    assertThat(heard.get(0).kind()).isEqualTo(CallEvent.Kind.FRAMEWORK);
    assertThat(heard.get(0).name()).isEqualTo("GET /x");
    assertThat(heard.get(0).plugin()).isEqualTo("a");
    assertThat(heard.get(0).failure().orElseThrow()).hasMessage("broken");
  }

  @Test
  void theHostKeepsNoPartOfAnOldVersion() {
    drop("a", "x");
    rig.start(builder());
    version().beginCall("GET /x").orElseThrow().close();
    drop("a", "y");

    rig.host.rescan();

    assertThat(rig.host.findLeaks()).isEmpty();
  }

  @Test
  void anAttributeThatNoManifestCanHaveIsRefused() {
    PluginFramework<Part> framework =
        new PluginFramework<>() {
          @Override
          public String manifestAttribute() {
            return "My Route";
          }

          @Override
          public Part open(PluginVersion version) {
            return new Part(version, steps);
          }
        };

    assertThatThrownBy(() -> rig.builder().framework(framework)).hasMessageContaining("'My Route'");
  }
}
