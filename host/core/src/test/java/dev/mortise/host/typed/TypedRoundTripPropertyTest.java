package dev.mortise.host.typed;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Generates types and values as source. The caller has records and lists; the provider, in another
 * JAR, has any counterpart of each, and returns what it is given.
 */
class TypedRoundTripPropertyTest {
  private static final int TYPES = 30;
  private static final int VALUES = 5;
  private static final String COMMON =
      """
      @interface Nullable {}
      enum Color { RED, GREEN }
      record Box<T>(T content, List<T> more) {}
      """;

  /** A type on each side, and a source of expressions of the caller's. */
  private record Shape(String caller, String provider, Supplier<String> value) {}

  @RegisterExtension final Rig rig = new Rig();
  private final StringBuilder callerTypes = new StringBuilder(COMMON);
  private final StringBuilder providerTypes = new StringBuilder(COMMON);
  private Random random;
  private int names;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void generatedValuesOfGeneratedTypesComeBackEqual(long seed) {
    List<Shape> shapes = publishEchoes(seed);
    StringBuilder methods = new StringBuilder();
    StringBuilder checks = new StringBuilder();
    for (int i = 0; i < TYPES; i++) {
      Shape shape = shapes.get(i);
      methods.append("%1$s m%2$d(%1$s x);".formatted(shape.caller(), i));
      for (int j = 0; j < VALUES; j++) {
        checks.append(
            "{ %s x = %s; Object y = api.m%d(x); out.add(Value.of(x.equals(y) ? \"equal\" : x + \" became \" + y)); }\n"
                .formatted(shape.caller(), shape.value().get(), i));
      }
    }
    rig.drop(
        "caller.jar",
        JarBuilder.plugin(
            "caller",
            "Api api = plugin.bind(\"echo\", Api.class).get(); plugin.function(\"run\", \"->"
                + " LIST\", (c, a) -> { List<Value> out = new ArrayList<>(); "
                + checks
                + " return Value.of(out); });",
            callerTypes + "interface Api {" + methods + "}"));
    rig.start();

    rig.assertState("echo", PluginState.ACTIVE);
    rig.assertState("caller", PluginState.ACTIVE);
    assertThat(rig.host.call("caller.run").asList())
        .hasSize(TYPES * VALUES)
        .containsOnly(Value.of("equal"));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void theJavaSourceOfGeneratedTypesCompilesAndBinds(long seed) {
    publishEchoes(seed);
    rig.start();
    List<Declaration> functions = rig.status("echo").declarations();
    String source =
        Stream.concat(
                functions.stream().map(function -> function.javaMethod().orElseThrow()),
                functions.stream().flatMap(function -> function.javaTypes().stream()).distinct())
            .collect(joining("\n", "interface Api {", "}"));

    rig.drop("user.jar", JarBuilder.plugin("user", "plugin.bind(\"echo\", Api.class);", source));
    rig.host.rescan();

    assertThat(functions).hasSize(TYPES);
    rig.assertState("user", PluginState.ACTIVE);
  }

  private List<Shape> publishEchoes(long seed) {
    random = new Random(seed);
    List<Shape> shapes = new ArrayList<>();
    StringBuilder methods = new StringBuilder();
    for (int i = 0; i < TYPES; i++) {
      shapes.add(shape(3));
      methods.append(
          "default %1$s m%2$d(%1$s x) { return x; }".formatted(shapes.get(i).provider(), i));
    }
    rig.drop(
        "echo.jar",
        JarBuilder.plugin(
            "echo",
            "plugin.publish(Api.class, new Api() {});",
            providerTypes + "interface Api {" + methods + "}"));
    return shapes;
  }

  private Shape shape(int depth) {
    return switch (depth == 0 ? 0 : random.nextInt(8)) {
      case 0 -> scalar();
      case 1, 2 -> list(shape(depth - 1));
      case 3 -> around("Map<String, %s>", "Map.<String, %s>of(\"k\", %s)", shape(depth - 1));
      case 4 -> around("Box<%s>", "new Box<%1$s>(%2$s, List.<%1$s>of())", shape(depth - 1));
      case 5 -> sealed(depth);
      default -> named(depth, "");
    };
  }

  private Shape around(String type, String value, Shape part) {
    return new Shape(
        type.formatted(part.caller()),
        type.formatted(part.provider()),
        () -> value.formatted(part.caller(), part.value().get()));
  }

  private Shape list(Shape element) {
    return new Shape(
        "List<" + element.caller() + ">",
        (random.nextBoolean() ? "List<%s>" : "%s[]").formatted(element.provider()),
        () ->
            Stream.generate(element.value())
                .limit(random.nextInt(3))
                .collect(joining(", ", "List.<" + element.caller() + ">of(", ")")));
  }

  private Shape sealed(int depth) {
    String name = "S" + names++;
    callerTypes.append("sealed interface " + name + " {}\n");
    providerTypes.append("sealed interface " + name + " {}\n");
    List<Shape> cases =
        List.of(named(depth, " implements " + name), named(depth, " implements " + name));
    return new Shape(name, name, () -> cases.get(random.nextInt(2)).value().get());
  }

  private Shape named(int depth, String parent) {
    String name = "R" + names++;
    List<Shape> fields =
        Stream.generate(() -> field(depth - 1)).limit(1 + random.nextInt(3)).toList();
    List<String> callers = new ArrayList<>();
    List<String> providers = new ArrayList<>();
    StringBuilder bean = new StringBuilder();
    for (int i = 0; i < fields.size(); i++) {
      callers.add(fields.get(i).caller() + " f" + i);
      providers.add(fields.get(i).provider() + " f" + i);
      bean.append(
          "private %1$s f%2$d; public %1$s getF%2$d() { return f%2$d; } public void setF%2$d(%1$s v) { f%2$d = v; }"
              .formatted(fields.get(i).provider(), i));
    }
    String record = "record " + name + "(%s)" + parent + " {}\n";
    callerTypes.append(record.formatted(String.join(", ", callers)));
    providerTypes.append(
        random.nextBoolean()
            ? record.formatted(String.join(", ", providers))
            : "static final class " + name + parent + " {" + bean + "}\n");
    return new Shape(
        name,
        name,
        () ->
            fields.stream()
                .map(field -> field.value().get())
                .collect(joining(", ", "new " + name + "(", ")")));
  }

  private Shape field(int depth) {
    Shape shape = shape(depth);
    return random.nextInt(3) > 0
        ? shape
        : new Shape(
            "@Nullable " + shape.caller(),
            (random.nextBoolean() ? "@Nullable %s" : "Optional<%s>").formatted(shape.provider()),
            () -> random.nextBoolean() ? "null" : shape.value().get());
  }

  private Shape scalar() {
    return switch (random.nextInt(8)) {
      case 0 -> same("Long", () -> random.nextLong() + "L");
      case 1 -> same("Double", () -> Double.toString(random.nextGaussian() * 1e9));
      case 2 -> same("String", () -> "\"s\\u20ac" + random.nextInt() + "\"");
      case 3 -> same("Color", () -> random.nextBoolean() ? "Color.RED" : "Color.GREEN");
      case 4 ->
          same("java.net.URI", () -> "java.net.URI.create(\"urn:a%20b:" + random.nextInt() + "\")");
      case 5 -> same("LocalDate", () -> "LocalDate.ofEpochDay(" + random.nextInt() + ")");
      case 6 -> new Shape("List<Integer>", "int[]", () -> "List.of(" + random.nextInt() + ")");
      default ->
          same("Map<String, Object>", () -> "Map.<String, Object>of(\"j\", " + json(2) + ")");
    };
  }

  private String json(int depth) {
    return switch (random.nextInt(depth == 0 ? 5 : 7)) {
      case 0 -> Integer.toString(random.nextInt());
      case 1 -> (random.nextLong() | 1L << 62) + "L";
      case 2 -> Double.toString(random.nextDouble());
      case 3 -> Boolean.toString(random.nextBoolean());
      case 4 -> "\"" + random.nextInt() + "\"";
      case 5 -> "Arrays.<Object>asList(null, " + json(depth - 1) + ")";
      default -> "Map.<String, Object>of(\"k\", " + json(depth - 1) + ")";
    };
  }

  private static Shape same(String type, Supplier<String> value) {
    return new Shape(type, type, value);
  }
}
