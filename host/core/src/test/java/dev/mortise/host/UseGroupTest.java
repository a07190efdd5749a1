package dev.mortise.host;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.relaying;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UseGroupTest {
  @RegisterExtension final Rig rig = new Rig();

  interface Text {
    String get();
  }

  private Path dropText(int version, String members) {
    String statement = "plugin.version(\"" + version + "\");";
    return rig.drop("p-" + version + ".jar", answering("p", "v" + version, statement, members));
  }

  private Path dropText(int version) {
    return dropText(version, "");
  }

  private void dropNumber(int version) {
    rig.drop(
        "p-" + version + ".jar",
        JarBuilder.plugin(
            "p",
            "plugin.version(\"%d\").function(\"get\", \"-> INT\", (c, a) -> Value.of(%d));"
                .formatted(version, version)));
  }

  private String answer() {
    return rig.host.call("p.get").toString();
  }

  @Test
  void anUpgradeIsRefusedUntilTheGroupCloses() {
    dropText(1);
    UseGroup group = rig.start().newUseGroup();
    Text text = group.bind("p", Text.class);
    dropNumber(2);

    rig.host.rescan();
    assertThat(text.get()).isEqualTo("v1");
    rig.assertState("p-2.jar", PluginState.FAILED, "the application needs p.get");

    group.close();
    rig.host.rescan();
    assertThat(answer()).isEqualTo("2");
  }

  @Test
  void closingOneGroupLeavesAnothersUseOfTheSameFunction() {
    dropText(1);
    UseGroup closed = rig.start().newUseGroup();
    FunctionHandle ended = closed.use("p.get", "-> STR");
    FunctionHandle lasting = rig.host.newUseGroup().use("p.get", "-> STR");

    closed.close();

    assertThat(lasting.call(rig.host).asString()).isEqualTo("v1");
    assertFailure(() -> ended.call(rig.host), "has closed the group");
    assertFailure(() -> closed.use("p.get", "-> STR"), "the group of uses is closed");
  }

  @Test
  void aUseThatNoVersionFitsChangesNothingAndKeepsNothingOut() {
    dropText(1);
    dropText(2);
    UseGroup group = rig.start().newUseGroup();

    assertFailure(() -> group.use("p.get", "-> INT"), "p 2 (p-2.jar) defines (-> STR)");
    assertThat(answer()).isEqualTo("v2");

    dropText(3);
    rig.host.rescan();
    assertThat(answer()).isEqualTo("v3");
  }

  @Test
  void theHighestVersionThatFitsTakesOverAndStays() {
    dropText(1);
    dropText(2);
    dropNumber(3);
    dropNumber(4);

    Text text = rig.start().newUseGroup().bind("p", Text.class);

    assertThat(text.get()).isEqualTo("v2");
    rig.assertState("p-4.jar", PluginState.FAILED, "the application needs p.get");
    rig.host.rescan();
    assertThat(text.get()).isEqualTo("v2");
  }

  @Test
  void noOlderVersionTakesOverIfThatWouldBreakAnotherUse() {
    dropText(1);
    dropNumber(2);
    FunctionHandle number = rig.start().use("p.get", "-> INT");

    assertFailure(() -> rig.host.newUseGroup().bind("p", Text.class), "p 2 (p-2.jar) defines");

    assertThat(number.call(rig.host).asLong()).isEqualTo(2);
    rig.assertState("p-2.jar", PluginState.ACTIVE);
  }

  @Test
  void noOlderVersionTakesOverIfThatWouldBreakAPlugin() {
    dropNumber(1);
    dropText(2);
    rig.drop("user.jar", relaying("user", "p"));

    assertFailure(() -> rig.start().newUseGroup().use("p.get", "-> INT"), "p 2 (p-2.jar) defines");

    assertThat(rig.get("user")).isEqualTo("v2");
  }

  @Test
  void theNewerVersionGoesOnIfTheOlderFailsToStart() {
    dropText(1, "public void start(Context context) { throw new IllegalStateException(); }");
    dropNumber(2);

    assertFailure(() -> rig.start().newUseGroup().bind("p", Text.class), "p 2 (p-2.jar) defines");

    assertThat(answer()).isEqualTo("2");
    rig.assertState("p-2.jar", PluginState.ACTIVE);
  }

  @Test
  void aPluginOutlivesItsFileUntilTheGroupCloses() throws IOException {
    Path file = dropText(1);
    Path unused = rig.drop("other.jar", answering("other", "x"));
    UseGroup group = rig.start().newUseGroup();
    Text text = group.bind("p", Text.class);

    Files.delete(file);
    Files.delete(unused);
    rig.host.rescan();
    assertThat(text.get()).isEqualTo("v1");
    assertThat(rig.host.hasFunction("other.get")).isFalse();
    rig.assertState("p", PluginState.ACTIVE, "its file has gone, but the application uses p.get");

    group.close();
    rig.host.rescan();
    assertThat(rig.host.hasFunction("p.get")).isFalse();
  }

  @Test
  void whatAUsedPluginRequiresOutlivesItsFileToo() throws IOException {
    Path file = dropText(1);
    rig.drop("user.jar", relaying("user", "p"));
    Text text = rig.start().newUseGroup().bind("user", Text.class);

    Files.delete(file);
    rig.host.rescan();

    assertThat(text.get()).isEqualTo("v1");
  }

  @Test
  void aThreadThatHasEndedCanBeForgotten() throws InterruptedException {
    dropText(1);
    Text text = rig.start().newUseGroup().bind("p", Text.class);
    WeakReference<Thread> caller = callOnAnotherThread(text);

    rig.host.forgetEndedThreads();

    Rig.eventually(
        () -> {
          System.gc();
          return caller.get() == null;
        });
  }

  private static WeakReference<Thread> callOnAnotherThread(Text text) throws InterruptedException {
    Thread thread = new Thread(text::get);
    thread.start();
    thread.join();
    return new WeakReference<>(thread);
  }

  @Test
  void unloadingStopsAUsedPlugin() {
    dropText(1);
    Text text = rig.start().newUseGroup().bind("p", Text.class);

    rig.host.unload("p");

    assertFailure(text::get, "p.get is absent");
  }
}
