package dev.mortise.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import com.google.common.graph.Graph;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.Graphs;
import com.google.common.graph.MutableGraph;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final Path ROOT = Commands.ROOT;
  private static final List<String> MODULES =
      List.of("api", "plugins/run", "plugins/ssm", "host/core", "host/testkit", "host/cli");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importPaths(
              MODULES.stream().map(module -> ROOT.resolve(module + "/target/classes")).toList());

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          api     | java..
          run     | java.. dev.mortise.api..
          ssm     | java.. dev.mortise.api..
          host    | java.. javax.imageio.spi javax.management javax.net.ssl javax.print.. dev.mortise.api.. com.google.common.. com.fasterxml.jackson.core.. org.eclipse.aether.. com.google.errorprone.annotations.. org.objectweb.asm
          testkit | java.. dev.mortise.api.. dev.mortise.host dev.mortise.host.status dev.mortise.host.settings org.junit.jupiter.api.. com.google.common.io
          cli     | java.. javax.lang.model dev.mortise.api.. dev.mortise.host.. picocli.. org.jline.. org.eclipse.aether.. org.apache.maven.. org.codehaus.plexus.util.xml org.sonatype.plexus.. com.google.common.. org.objectweb.asm javax.xml.parsers org.w3c.dom org.xml.sax
          """)
  void eachModuleDependsOnlyOnWhatItMay(String module, String allowed) {
    String own = "dev.mortise." + module + "..";
    classes()
        .that()
        .resideInAPackage(own)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage((own + " org.jspecify.. " + allowed).split(" "))
        .check(CLASSES);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.mortise.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theClassesThatKnowEachOtherInTheConcurrentCoreAreFew() {
    MutableGraph<JavaClass> uses = GraphBuilder.directed().allowsSelfLoops(true).build();
    for (JavaClass type : CLASSES.that(resideInAPackage("dev.mortise.host.process"))) {
      type.getDirectDependenciesFromSelf()
          .forEach(used -> uses.putEdge(topLevel(type), topLevel(used.getTargetClass())));
    }
    Graph<JavaClass> usedBy = Graphs.transpose(uses);

    assertThat(uses.nodes())
        .map(
            type ->
                Sets.intersection(
                    Graphs.reachableNodes(uses, type), Graphs.reachableNodes(usedBy, type)))
        .anyMatch(cycle -> cycle.size() > 1)
        .allSatisfy(cycle -> assertThat(cycle).hasSizeLessThanOrEqualTo(5));
  }

  private static JavaClass topLevel(JavaClass type) {
    return type.getEnclosingClass().map(ArchitectureTest::topLevel).orElse(type);
  }

  @Test
  void onlyOnePackageUsesJacksonSoThatAPlainStartDoesNotLoadIt() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.mortise.host.text")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("com.fasterxml..")
        .check(CLASSES);
  }

  @Test
  void inTheCommandOnlyTheInstallPackageUsesMaven() {
    noClasses()
        .that()
        .resideInAPackage("dev.mortise.cli")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.eclipse.aether..", "org.apache.maven..", "org.sonatype..")
        .check(CLASSES);
  }

  @Test
  void noPublicNameIsUsedTwiceOrClashesWithTheJdk() {
    List<String> names =
        CLASSES.stream()
            .filter(
                type -> type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
            .map(JavaClass::getSimpleName)
            .toList();

    assertThat(names)
        .doesNotHaveDuplicates()
        .contains("Plugin", "Host")
        .noneMatch(
            name ->
                Stream.of("lang", "util", "util/function", "time")
                    .anyMatch(
                        jdk ->
                            Object.class.getResource("/java/" + jdk + "/" + name + ".class")
                                != null));
  }

  @Test
  void everythingExportedHasJavadoc() throws IOException {
    List<File> sources = new ArrayList<>();
    for (String module : MODULES) {
      Path root = ROOT.resolve(module + "/src/main/java");
      Pattern.compile("exports ([\\w.]+);")
          .matcher(Files.readString(root.resolve("module-info.java")))
          .results()
          .forEach(
              exported ->
                  sources.addAll(
                      List.of(
                          root.resolve(exported.group(1).replace('.', '/'))
                              .toFile()
                              .listFiles(File::isFile))));
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    Map<String, Boolean> documented = new TreeMap<>();
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
      JavacTask task =
          (JavacTask)
              compiler.getTask(
                  null, files, null, null, null, files.getJavaFileObjectsFromFiles(sources));
      for (CompilationUnitTree unit : task.parse()) {
        unit.getTypeDecls()
            .forEach(
                type ->
                    collect(
                        new TreePath(new TreePath(unit), type),
                        "",
                        false,
                        Trees.instance(task),
                        documented));
      }
    }

    assertThat(documented)
        .containsKey(".Host.rescan()")
        .allSatisfy((member, hasJavadoc) -> assertThat(hasJavadoc).as(member).isTrue());
  }

  private static void collect(
      TreePath path,
      String owner,
      boolean inInterface,
      Trees trees,
      Map<String, Boolean> documented) {
    Tree tree = path.getLeaf();
    ModifiersTree modifiers;
    String name;
    if (tree instanceof ClassTree type) {
      modifiers = type.getModifiers();
      name = type.getSimpleName().toString();
    } else if (tree instanceof MethodTree method) {
      modifiers = method.getModifiers();
      name = method.getName() + "(" + method.getParameters() + ")";
    } else if (tree instanceof VariableTree field) {
      modifiers = field.getModifiers();
      name = field.getName().toString();
    } else {
      return;
    }
    String words = modifiers.toString();
    if (!words.contains("@Override")
        && (inInterface || words.contains("public") || words.contains("protected"))) {
      documented.put(owner + "." + name, trees.getDocComment(path) != null);
      if (tree instanceof ClassTree type) {
        type.getMembers()
            .forEach(
                member ->
                    collect(
                        new TreePath(path, member),
                        owner + "." + name,
                        type.getKind() == Tree.Kind.INTERFACE,
                        trees,
                        documented));
      }
    }
  }
}
