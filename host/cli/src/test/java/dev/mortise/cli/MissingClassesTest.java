package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MissingClassesTest extends Commands {
  private static final String USES_TOOL = "Object later() { return new org.lib.Tool(); }";
  private static final JarBuilder LIBRARY =
      new JarBuilder()
          .source("org.lib.Tool", "public class Tool {}")
          .source("org.lib.Fault", "public class Fault extends RuntimeException {}")
          .source(
              "org.lib.Mark",
              "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)"
                  + " public @interface Mark { Class<?> value(); }");

  private static Path library;

  @BeforeAll
  static void writeLibrary(@TempDir Path elsewhere) {
    library = LIBRARY.writeTo(elsewhere.resolve("lib.jar"));
  }

  private static JarBuilder plugin(String name, String members) {
    return JarBuilder.plugin(name, "", members).against(library);
  }

  @Test
  void aMissingLibraryIsAHintThatLeavesTheExitCode() {
    drop("a.jar", plugin("a", USES_TOOL));

    assertThat(mortise("check"))
        .isEqualTo(
            new Child.Result(
                0,
                "3 plugins checked, no problems\n",
                "mortise: hint: a (a.jar): p.a.Main uses org.lib.Tool, which is in none of its"
                    + " JARs; put the library into its lib/, shade it, or share it from the"
                    + " application\n"));
  }

  @Test
  void jsonListsWhatIsMissingOfEachPackageWhereverItsOwnClassesUseIt() throws IOException {
    drop(
        "a.jar",
        plugin("a", "Object later() { return new p.a.deep.Part(); }")
            .source(
                "p.a.deep.Part",
                "public class Part { Object f(Runnable r) { try { r.run(); } catch (org.lib.Fault"
                    + " e) {} return (Callable<Object>) org.lib.Tool::new; } }"));

    JsonNode report = json(output("check", "--json"));

    assertThat(report.get("ok").asBoolean()).isTrue();
    assertThat(report.get("hints")).hasSize(1);
    assertThat(report.at("/hints/0/classes")).hasToString("[\"org.lib.Fault\",\"org.lib.Tool\"]");
    assertThat(report.at("/hints/0/usedBy").asText()).isEqualTo("p.a.deep.Part");
  }

  @Test
  void aPackageThatIsExportedButNotImportedNamesTheManifestEntry() {
    drop("a.jar", plugin("a", USES_TOOL));
    drop("b.jar", plugin("b", USES_TOOL).attribute("Mortise-Imports", "org.lib"));
    drop("c.jar", plugin("c", "dev.mortise.ssm.Ssm field;"));
    drop(
        "d.jar",
        JarBuilder.plugin("d", "")
            .source("org.lib.Tool", "public class Tool {}")
            .attribute("Mortise-Exports", "org.lib"));

    assertThat(mortise("check").err().lines())
        .satisfiesExactly(
            hint -> assertThat(hint).endsWith("d.jar exports; add org.lib to Mortise-Imports"),
            hint -> assertThat(hint).endsWith("add dev.mortise.ssm to Mortise-Imports"));
  }

  @Test
  void aLibraryIsFoundInLibNestedAndOnTheClassPath() {
    drop("a/a.jar", plugin("a", USES_TOOL));
    drop("a/lib/lib.jar", LIBRARY);
    drop("b.jar", plugin("b", USES_TOOL).resource("lib/lib.jar", LIBRARY.bytes()));
    drop("c.jar", plugin("c", USES_TOOL).attribute("Class-Path", library.toUri().toString()));

    assertThat(output("check")).isEqualTo("5 plugins checked, no problems");
  }

  @Test
  void whatALibraryRefersToIsNotReportedEvenIfItIsShaded() {
    String optional = "public class Codec { " + USES_TOOL + " }";
    Path beside =
        drop("a/lib/codec.jar", new JarBuilder().source("p.a.Codec", optional).against(library));
    drop("a/a.jar", plugin("a", "Codec codec;").against(beside));
    drop(
        "b.jar",
        plugin("b", "net.other.Codec plain; p.b.shaded.other.Codec relocated;")
            .source("net.other.Codec", optional)
            .source("p.b.shaded.other.Codec", optional));

    assertThat(output("check")).isEqualTo("4 plugins checked, no problems");
  }

  @Test
  void annotationsTypeArgumentsAndTheJdksModulesNeedNoLibrary() {
    drop(
        "a.jar",
        plugin(
            "a",
            "@org.lib.Mark(org.lib.Tool.class) List<org.lib.Tool> tools; java.sql.Driver driver;"
                + " org.w3c.dom.Node node; com.sun.source.tree.Tree tree;"));

    assertThat(output("check")).isEqualTo("3 plugins checked, no problems");
  }

  @Test
  void theHostsOwnLibrariesDoNotCountButSharedPackagesDo() throws IOException {
    drop("a.jar", plugin("a", USES_TOOL + " com.google.common.base.Joiner joiner;"));
    Files.writeString(directory.resolve("mortise.json"), "{\"version\":1,\"share\":[\"org.lib\"]}");

    assertThat(json(mortise("check", "--json").out()).findValues("classes"))
        .map(Object::toString)
        .containsExactly("[\"com.google.common.base.Joiner\"]");
  }

  @Test
  void aDamagedClassOrJarHidesNoOtherHint() {
    drop("a.jar", plugin("a", USES_TOOL).resource("p/a/Broken.class", "no class"));
    drop("b.jar", plugin("b", "").attribute("Mortise-Imports", "not a-package"));

    assertExit(1, mortise("check"), "p.a.Main uses org.lib.Tool");
  }
}
