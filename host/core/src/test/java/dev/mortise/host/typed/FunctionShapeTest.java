package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.ValueShape;
import dev.mortise.host.status.ValueShape.Kind;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FunctionShapeTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder echoing(String types) {
    return JarBuilder.plugin(
        "p",
        "plugin.publish(Api.class, (context, it) -> it);",
        "@interface Nullable {} interface Api { R f(Context context, R it); } " + types);
  }

  private static List<Declaration> declarations(HostBuilder builder) {
    return builder.check().stream()
        .filter(plugin -> plugin.name().equals("p"))
        .flatMap(plugin -> plugin.declarations().stream())
        .toList();
  }

  /** Returns it as another JVM would get it, once the host that made it has closed. */
  private FunctionShape shape(JarBuilder jar) {
    rig.drop("p.jar", jar);
    return Host.readShape(declarations(rig.builder()).get(0).shape().orElseThrow().toJson());
  }

  private static FunctionShape shape(String prototype) {
    return declarations(
            Host.builder()
                .plugin(p -> p.name("p").function("f", prototype, (context, args) -> null)))
        .get(0)
        .shape()
        .orElseThrow();
  }

  @Test
  void aPublishedMethodShowsItsTypes() {
    FunctionShape shape =
        shape(
            echoing(
                """
                enum Size { S, L } sealed interface Figure {} record Dot() implements Figure {}
                record R(java.math.BigDecimal price, Size size, @Nullable LocalDate day, int[] counts,
                    Map<Long, Value> extra, Figure figure) {}
                """));
    Map<String, ValueShape> fields = shape.result().orElseThrow().members();

    assertThat(shape.parameters()).containsExactly(shape.result().orElseThrow());
    assertThat(fields.keySet())
        .containsExactly("price", "size", "day", "counts", "extra", "figure");
    assertThat(fields.values())
        .map(ValueShape::kind)
        .containsExactly(Kind.SCALAR, Kind.ENUM, Kind.OPTIONAL, Kind.LIST, Kind.MAP, Kind.SEALED);
    assertThat(fields.get("price"))
        .extracting(ValueShape::javaName, ValueShape::typeName)
        .containsExactly("BigDecimal", "STR");
    assertThat(fields.get("size").constants()).containsExactly("S", "L");
    assertThat(fields.get("day").parts()).map(ValueShape::javaName).containsExactly("LocalDate");
    assertThat(fields.get("extra").parts())
        .map(ValueShape::kind)
        .containsExactly(Kind.SCALAR, Kind.ANY);
    assertThat(fields.get("figure").members()).containsOnlyKeys("Dot");
  }

  @Test
  void aRecordThatHoldsItselfLeadsBackToItsShape() {
    ValueShape record = shape(echoing("record R(List<R> children) {}")).result().orElseThrow();

    assertThat(record.members().get("children").parts()).containsExactly(record);
  }

  @Test
  void aShapeThatIsKeptPinsNoPlugin() {
    rig.drop("p.jar", echoing("enum E { A } record R(E e) {}"));
    rig.start();
    FunctionShape shape = rig.status("p").declarations().get(0).shape().orElseThrow();

    rig.host.unload("p");

    assertThat(rig.host.findLeaks()).isEmpty();
    assertThat(shape.result().orElseThrow().members()).containsOnlyKeys("e");
  }

  @Test
  void aPlainFunctionHasOnlyItsPrototype() {
    FunctionShape shape = Host.readShape(shape("INT * -> [ INT STR ] ?").toJson());

    assertThat(shape.isTyped()).isFalse();
    assertThat(shape.prototype()).isEqualTo("INT * -> [ INT STR ] ?");
    assertThat(shape.resultTypes()).containsExactly("INT", "STR");
  }

  @Test
  void theEarliestTypesThatFitTheWholeCallAreChosen() {
    List<List<String>> readings =
        List.of(List.of("STR", "a.b"), List.of("STR", "<", "'IN'"), List.of("INT", "REAL"));

    assertThat(shape("( STR STR BLN | VALUE 'IN' [ REAL INT ] )").chooseArgumentTypes(readings))
        .containsExactly("STR", "'IN'", "INT");
    assertThat(shape("a.b MARKER REAL").chooseArgumentTypes(readings))
        .containsExactly("a.b", "<", "REAL");
  }

  @Test
  void ifNoTypesFitTheArgumentIsNamed() {
    FunctionShape shape = shape("INT STR");

    assertFailure(
        () -> shape.chooseArgumentTypes(List.of(List.of("INT"), List.of("BLN"))),
        "argument 2 is BLN; expected STR");
    assertFailure(
        () -> shape.chooseArgumentTypes(List.of(List.of("INT"))), "argument 2 is missing");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          record R(@Nullable String a) {}                  | field n of R
          record R(@Nullable String a, long n) {}          | long does not fit int
          record R(String a, int n) {}                     | @Nullable String does not fit String
          record R(@Nullable String a, int n, int more) {} | field more of R
          """)
  void anUpgradeThatWouldBreakAUseOfAShapeIsRefused(String types, String reason) {
    FunctionShape shape = shape(echoing("record R(@Nullable String a, int n) {}"));
    FunctionHandle handle = rig.start().newUseGroup().use("p.f", shape);
    Value record = Value.of(Map.of("a", Value.of("x"), "n", Value.of(1)));

    rig.drop("p.jar", echoing(types));

    assertThat(rig.host.rescan())
        .filteredOn(plugin -> plugin.state() == PluginState.FAILED)
        .singleElement()
        .asString()
        .contains(reason);
    assertThat(handle.call(rig.host, record)).isEqualTo(record);
  }

  @Test
  void anIsolatedPluginHasShapesAndIsHeldToThem() {
    Path apart = rig.root.resolve("apart");
    echoing("record R(int n, String a) {}").writeTo(apart.resolve("p.jar"));
    rig.start(rig.builder().isolatedFolder(apart));
    FunctionShape shape = rig.status("p").declarations().get(0).shape().orElseThrow();
    rig.host.newUseGroup().use("p.f", shape);

    echoing("record R(int n) {}").writeTo(apart.resolve("p.jar"));

    assertThat(shape.result().orElseThrow().members()).containsOnlyKeys("n", "a");
    assertThat(rig.host.rescan().toString()).contains("field a of R", "goes on serving");
  }

  @Test
  void anUpgradeThatAddsAnOptionalFieldIsTaken() {
    FunctionShape shape = shape(echoing("record R(int n) {}"));
    FunctionHandle handle = rig.start().newUseGroup().use("p.f", shape);

    rig.drop("p.jar", echoing("record R(int n, Optional<String> note) {}"));
    rig.host.rescan();

    assertThat(handle.call(rig.host, Value.of(Map.of("n", Value.of(1)))).asMap())
        .containsOnlyKeys("n", "note");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[]",
        "{\"version\":2,\"prototype\":\"INT\"}",
        "{\"version\":1}",
        "{\"version\":1,\"prototype\":\"INT\",\"method\":{}}"
      })
  void otherTextIsNoShape(String text) {
    assertFailure(() -> Host.readShape(text), "the text is not a function's shape");
  }

  @Test
  void onlyASecretSaysThatItIsOne() {
    HostBuilder builder =
        Host.builder()
            .plugin(
                plugin -> {
                  plugin.name("p").option("user", Value.of("(secret)"), "");
                  plugin.secret("password", "");
                });

    assertThat(declarations(builder))
        .filteredOn(Declaration::isSecret)
        .map(Declaration::name)
        .containsExactly("p.password");
  }
}
