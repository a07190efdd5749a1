package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.eventually;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class IsolatedLoggingTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aHandlerGetsBothStreamsAndOutlivesItsOwnFailure() {
    Path apart = rig.root.resolve("apart");
    JarBuilder.plugin(
            "far",
            "",
            "public void start(Context c) { System.out.println(\"one\");"
                + " System.out.println(\"two\"); System.err.println(\"three\"); }")
        .writeTo(apart.resolve("far.jar"));
    List<String> lines = new CopyOnWriteArrayList<>();

    rig.start(
        rig.builder()
            .isolatedFolder(apart)
            .onIsolatedOutput(
                (plugin, line) -> {
                  if (line.equals("one")) {
                    throw new IllegalStateException();
                  }
                  lines.add(plugin + ": " + line);
                }));

    eventually(() -> lines.containsAll(List.of("far: two", "far: three")));
  }

  @Test
  void aPackageThatIsSharedLocallyStaysOutOfTheChild() {
    Path apart = rig.root.resolve("apart");
    String lookUp = "Class.forName(\"org.junit.jupiter.api.Test\");";
    rig.drop("near.jar", JarBuilder.plugin("near", lookUp));
    JarBuilder.plugin("far", lookUp).writeTo(apart.resolve("far.jar"));

    rig.start(rig.builder().isolatedFolder(apart).shareLocally("org.junit"));

    rig.assertState("near", PluginState.ACTIVE);
    rig.assertState("far", PluginState.FAILED, "org.junit.jupiter.api.Test");
  }
}
