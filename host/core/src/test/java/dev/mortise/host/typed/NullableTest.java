package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The places where an annotation named Nullable counts. */
class NullableTest {
  /** As JSpecify's and the Checker Framework's; JetBrains' and Kotlin's; Jakarta's and Spring's. */
  private static final String ON_TYPES =
      "@Target(ElementType.TYPE_USE) @Retention(RetentionPolicy.RUNTIME)";

  private static final String IN_CLASS_FILE = "@Retention(RetentionPolicy.CLASS)";
  private static final String AT_RUN_TIME = "@Retention(RetentionPolicy.RUNTIME)";

  @RegisterExtension final Rig rig = new Rig();

  interface Names {
    @Nullable String echo(long unused, @Nullable String name);
  }

  interface Links {
    URI echo(long unused, URI link);
  }

  record User(@Nullable String name) {}

  interface Users {
    User echo(long unused, User user);
  }

  /** The annotation's class is left out of the JAR. */
  private Host start(String annotation, String type, String members) {
    rig.drop(
        "p.jar",
        JarBuilder.plugin(
                "p",
                "plugin.publish(Api.class, (n, x) -> x);",
                "interface Api { %s echo(long n, %s x); } %s".formatted(type, type, members))
            .source(
                "p.p.Nullable",
                "import java.lang.annotation.*; " + annotation + " @interface Nullable {}")
            .omit("p/p/Nullable.class"));
    return rig.start();
  }

  @ParameterizedTest
  @ValueSource(strings = {ON_TYPES, IN_CLASS_FILE, AT_RUN_TIME})
  void aParameterAndAResultCarryNull(String annotation) {
    Names names = start(annotation, "@Nullable String", "").bind("p", Names.class);

    assertThat(names.echo(1, null)).isNull();
    assertThat(names.echo(1, "Ada")).isEqualTo("Ada");
  }

  @Test
  void aNullableMethodFitsOptionals() {
    assertThat(start(ON_TYPES, "Optional<String>", "").bind("p", Names.class).echo(1, null))
        .isNull();
  }

  @Test
  void optionalsFitANullableMethod() {
    interface Optionals {
      Optional<String> echo(long unused, Optional<String> name);
    }
    Optionals names = start(ON_TYPES, "@Nullable String", "").bind("p", Optionals.class);

    assertThat(names.echo(1, Optional.empty())).isEmpty();
  }

  @Test
  void aNullableResultIsInThePrototype() {
    assertThat(start(ON_TYPES, "@Nullable String", "").prototype("p.echo")).endsWith("-> STR ?");
  }

  @Test
  void aUseThatNeedsAResultStillLoadsAndNeverGetsANull() {
    Host host = start(ON_TYPES, "@Nullable String", "");
    FunctionHandle echo = host.use("p.echo", "INT STR -> STR");

    assertThat(echo.call(host, Value.of(1), Value.of("Ada"))).isEqualTo(Value.of("Ada"));
    assertFailure(
        () -> echo.call(host, Value.of(1), Value.nullOf(BuiltinType.STR)), "it returned null STR");
  }

  @Test
  void aPlainCallerOfReleasedTypesLoadsAndFailsOnlyOnNull() {
    interface Plain {
      String echo(long unused, String name);
    }
    Plain names = start(ON_TYPES, "@Nullable String", "").bind("p", Plain.class);

    assertThat(names.echo(1, "Ada")).isEqualTo("Ada");
    assertFailure(() -> names.echo(1, null), "argument 2", "mark it @Nullable");
  }

  @Test
  void aNullableResultOfALaterTypeDoesNotFitAPlainOne() {
    Host host = start(ON_TYPES, "java.net.@Nullable URI", "");

    assertFailure(() -> host.bind("p", Links.class), "the result: @Nullable URI does not fit URI");
  }

  @Test
  void theElementsOfAParameterCanBeNullable() {
    interface Lists {
      List<@Nullable String> echo(long unused, List<@Nullable String> names);
    }
    Lists lists = start(ON_TYPES, "List<@Nullable String>", "").bind("p", Lists.class);

    assertThat(lists.echo(1, Arrays.asList("a", null))).containsExactly("a", null);
  }

  @ParameterizedTest
  @CsvSource({
    "@Nullable,'','',''",
    "'',@Nullable,'',''",
    "'','',@Nullable,''",
    "'','','',@Nullable"
  })
  void aBeanMayMarkItsInheritedFieldItsGetterOrItsSetter(
      String field, String getter, String setter, String parameter) {
    String bean =
        """
        static class Base { %s String name; }
        public static class U extends Base {
          public %s String getName() { return name; }
          public %s void setName(%s String given) { name = given; }
        }
        """
            .formatted(field, getter, setter, parameter);
    Users users = start(IN_CLASS_FILE, "U", bean).bind("p", Users.class);

    assertThat(users.echo(1, new User(null))).isEqualTo(new User(null));
  }

  @ParameterizedTest
  @ValueSource(strings = {ON_TYPES, IN_CLASS_FILE, AT_RUN_TIME})
  void aRecordMayMarkAComponent(String annotation) {
    Users users =
        start(annotation, "U", "record U(@Nullable String name) {}").bind("p", Users.class);

    assertThat(users.echo(1, new User(null))).isEqualTo(new User(null));
  }
}
