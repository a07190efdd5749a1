package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedShapeTest {
  @RegisterExtension final Rig rig = new Rig();

  interface Echo<T> {
    T echo(T value);
  }

  record User(String name, @Nullable String email) {}

  interface Users extends Echo<User> {}

  interface Settings extends Echo<Map<String, Object>> {}

  private static JarBuilder echoing(String type, String members) {
    return JarBuilder.plugin(
        "p",
        "plugin.publish(Api.class, x -> x);",
        "interface Echo<T> { T echo(T x); } interface Api extends Echo<"
            + type
            + "> {} "
            + members);
  }

  private <T> T bind(Class<T> contract, JarBuilder provider) {
    rig.drop("p.jar", provider);
    return rig.start().bind("p", contract);
  }

  @Test
  void aMethodThatNarrowsAnInheritedOneIsNoOverload() {
    interface Narrowed extends Echo<User> {
      @Override
      User echo(User value);
    }
    Echo<User> users =
        bind(Narrowed.class, echoing("U", "record U(String name, Optional<String> email) {}"));

    assertThat(users.echo(new User("Ada", null))).isEqualTo(new User("Ada", null));
  }

  /** The classes have the members and annotations that kotlinc gives a data class. */
  @Test
  void aKotlinDataClassFitsARecord() {
    String nullable = "@org.jetbrains.annotations.Nullable";
    JarBuilder jar =
        echoing(
                "U",
                """
                @kotlin.Metadata(mv = {2, 1, 0}, k = 1, d1 = "") public static final class U {
                  private final String name;
                  NULLABLE private final String email;
                  private final int length;
                  public U(String a, NULLABLE String b) { name = Objects.requireNonNull(a); email = b; length = a.length(); }
                  public final String getName() { return name; }
                  NULLABLE public final String getEmail() { return email; }
                  public final int getLength() { return length; }
                  public final String component1() { return name; }
                  NULLABLE public final String component2() { return email; }
                  public final U copy(String a, NULLABLE String b) { return new U(a, b); }
                }
                """
                    .replace("NULLABLE", nullable))
            .source(nullable.substring(1), "public @interface Nullable {}")
            .source(
                "kotlin.Metadata",
                "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)"
                    + " public @interface Metadata { int[] mv(); int k(); String[] d1(); }")
            .omit("org/jetbrains/annotations/Nullable.class");
    List<User> users = List.of(new User("Ada", null), new User("Bo", "b@example.org"));

    assertThat(users.stream().map(bind(Users.class, jar)::echo)).isEqualTo(users);
  }

  @Test
  void aBeanInheritsPropertiesFromAGenericParent() {
    Users users =
        bind(
            Users.class,
            echoing(
                "U",
                """
                static class Named<T> { private T name; public T getName() { return name; } public void setName(T n) { name = n; } }
                public static class U extends Named<String> { public int getLength() { return 0; } }
                """));

    assertThat(users.echo(new User("Ada", "left out"))).isEqualTo(new User("Ada", null));
  }

  @SuppressWarnings("ArrayRecordComponent") // The array is the subject.
  record Row(List<@Nullable String> cells, @Nullable Long[] sums) {}

  @Test
  void elementsCanBeNullable() {
    interface Rows extends Echo<Row> {}
    Rows rows =
        bind(
            Rows.class,
            echoing("R", "record R(List<Optional<String>> cells, List<Optional<Long>> sums) {}"));

    Row row = rows.echo(new Row(Arrays.asList("a", null), new Long[] {null, 2L}));

    assertThat(row.cells()).containsExactly("a", null);
    assertThat(row.sums()).containsExactly(null, 2L);
  }

  @Test
  void plainRecordsStillLoadWhenOnlyOneSideSaysNullable() {
    Users users = bind(Users.class, echoing("U", "record U(String name, String email) {}"));

    assertThat(users.echo(new User("Ada", "a")).email()).isEqualTo("a");
    assertFailure(() -> users.echo(new User("Ada", null)), "field email");
  }

  sealed interface Tree<T> {}

  record Leaf<T>(T value) implements Tree<T> {}

  record Fork<U>(Tree<U> left, Optional<Tree<U>> right) implements Tree<U> {}

  interface Trees extends Echo<Tree<Long>> {}

  private static final String TREE =
      "sealed interface T {} record Leaf(long value) implements T {} record Fork(T left,"
          + " Optional<T> right) implements T {}";

  @Test
  void aRecursiveGenericSealedTypeCrosses() {
    Tree<Long> tree =
        new Fork<>(new Leaf<>(1L), Optional.of(new Fork<>(new Leaf<>(2L), Optional.empty())));

    assertThat(bind(Trees.class, echoing("T", TREE)).echo(tree)).isEqualTo(tree);
  }

  @Test
  void aCaseIsNamedInItsMap() {
    rig.drop("p.jar", echoing("T", TREE));
    Value leaf = Value.of(Map.of("@type", Value.of("Leaf"), "value", Value.of(1)));

    assertThat(rig.start().call("p.echo", leaf)).isEqualTo(leaf);
    assertFailure(() -> rig.host.call("p.echo", Value.of(Map.of())), "@type", "Leaf", "Fork");
  }

  @Test
  void aDeclarationThatIsKeptPinsNoPlugin() {
    rig.drop("p.jar", echoing("T", TREE));
    rig.start();
    Declaration echo = rig.status("p").declarations().get(0);

    rig.host.unload("p");

    assertThat(rig.host.findLeaks()).isEmpty();
    assertThat(echo.javaMethod()).isEmpty();
  }

  @Test
  void aMissingCaseIsRefusedAtLoad() {
    assertFailure(
        () -> bind(Trees.class, echoing("T", TREE + " record Gap() implements T {}")),
        "the receiving Tree<Long> has no case Gap; add one");
  }

  @Test
  void aNullableFieldDoesNotFitABeansPlainOne() {
    String bean =
        "static class U { public String getEmail() { return null; } public void setEmail(String e)"
            + " {} }";

    assertFailure(
        () -> bind(Users.class, echoing("U", bean)),
        "field email of U: @Nullable String does not fit String; receive it as an Optional");
  }

  @Test
  void whatIsNotJsonLikeIsRefusedByItsKey() {
    Settings settings = bind(Settings.class, echoing("Map<String, ?>", ""));

    assertFailure(
        () -> settings.echo(Map.of("a", Map.of("b", BigDecimal.ONE))),
        "key 'a': key 'b': java.math.BigDecimal is not JSON-like; use");
  }

  @Test
  void aListThatHoldsItselfIsRefused() {
    Settings settings = bind(Settings.class, echoing("Map<String, Object>", ""));
    List<Object> loop = new ArrayList<>();
    loop.add(List.of(loop));

    assertFailure(() -> settings.echo(Map.of("a", loop)), "nest deeper than the limit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          N<Long> | record N<T>(Optional<N<List<T>>> next) {}                  | of N expand too far
          N<Long> | record N<T>(N<Map<T, T>> a, N<T[]> b) {}                   | of N expand too far
          N<Long, Byte, Short, Float, Double, String, UUID> | record N<A,B,C,D,E,F,G>(N<B,A,C,D,E,F,G> a, N<B,C,D,E,F,G,A> b) {} | of N expand too far
          N       | record N<T>(T item) {}                                     | field item of N: a type variable
          N       | record N(Object any) {}                                    | field any of N: java.lang.Object cannot cross
          N       | record N(Map<Double, Long> m) {}                           | use keys that cross as STR or INT
          N       | interface N {}                                             | seal it
          N       | static class N { N(int a) {} }                             | no constructor without parameters
          N       | static class N { int a; public int getA() { return a; } }  | field a would be lost; give it
          N       | static class N extends Date {}                             | it extends java.util.Date
          N       | sealed interface N {} enum E implements N { A }            | permit a record that holds it
          N       | sealed interface N { record A() implements N {} } record A() implements N {} | rename one of them
          """)
  void aTypeThatCannotCrossIsRefusedAtLoadWithTheRemedy(String type, String members, String why) {
    rig.drop("p.jar", echoing(type, members));
    rig.start();

    rig.assertState("p", PluginState.FAILED, "Api.echo", why);
    assertThat(rig.status("p").reason().orElseThrow()).hasSizeLessThan(500);
  }
}
