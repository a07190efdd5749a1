package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.File;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedCallTest {
  @RegisterExtension final Rig rig = new Rig();

  enum Size {
    SMALL,
    LARGE
  }

  record Parcel(
      String to,
      Size size,
      Optional<Integer> floor,
      List<Parcel> inner,
      Map<String, BigDecimal> fees,
      LocalDate day,
      Duration within) {}

  interface Post {
    Parcel stamp(Context context, Parcel parcel);

    Optional<String> find(long number);

    byte[] reverse(byte[] bytes);

    default String describe(long number) {
      return find(number).orElse("lost");
    }
  }

  private static final String PROVIDER =
      """
      public enum Size { SMALL, LARGE }
      public record Parcel(String to, Size size, Optional<Integer> floor, List<Parcel> inner, Map<String, java.math.BigDecimal> fees, LocalDate day, Duration within) {}
      interface Api { Parcel stamp(Parcel parcel, Context context); Optional<String> find(long number); byte[] reverse(byte[] bytes); }
      static class Office implements Api {
        public Parcel stamp(Parcel p, Context c) { return new Parcel(c.pluginName(), p.size(), p.floor(), List.of(p), p.fees(), p.day().plusDays(1), p.within()); }
        public Optional<String> find(long number) { return number == 1 ? Optional.of("found") : Optional.empty(); }
        public byte[] reverse(byte[] b) { return new byte[] {b[1], b[0]}; }
      }
      """;

  private static JarBuilder provider(String members) {
    return JarBuilder.plugin("post", "plugin.publish(Api.class, new Office());", members);
  }

  @Test
  void objectsCrossByValueBetweenSidesThatShareNoClass() {
    rig.drop("post.jar", provider(PROVIDER));
    Host host = rig.start();
    Post post = host.bind("post", Post.class);
    Parcel parcel =
        new Parcel(
            "Ada",
            Size.LARGE,
            Optional.empty(),
            List.of(),
            Map.of("duty", new BigDecimal("1.50")),
            LocalDate.of(2026, 12, 31),
            ofHours(2));

    assertThat(post.stamp(null, parcel))
        .isEqualTo(
            new Parcel(
                "post",
                Size.LARGE,
                Optional.empty(),
                List.of(parcel),
                parcel.fees(),
                LocalDate.of(2027, 1, 1),
                ofHours(2)));
    assertThat(List.of(post.describe(1), post.describe(2))).containsExactly("found", "lost");
    assertThat(post.reverse(new byte[] {1, 2})).containsExactly(2, 1);
    assertFailure(() -> post.reverse(null), "argument 1 of post.reverse", "Optional");

    rig.drop("post.jar", provider(PROVIDER.replace("\"found\"", "\"here\"")));
    host.rescan();
    assertThat(post.find(1)).contains("here");
    assertThat(host.findLeaks()).isEmpty();
  }

  @Test
  void typedAndPrototypeFunctionsCallEachOther() {
    interface Doubler {
      int twice(int number);
    }
    rig.drop("post.jar", provider(PROVIDER));
    Host host =
        rig.start(
            plugin ->
                plugin
                    .name("plain")
                    .function(
                        "twice",
                        "INT -> INT",
                        (context, args) -> Value.of(2 * args.get(0).asLong())));

    assertThat(host.prototype("post.find")).isEqualTo("INT -> STR ?");
    assertThat(host.call("post.find", Value.of(2)).isNull()).isTrue();
    assertFailure(
        () ->
            host.call(
                "post.stamp", Value.of(Map.of("to", Value.of("Ada"), "size", Value.of("TINY")))),
        "argument 1: field size: 'TINY' is not one of [SMALL, LARGE]");
    assertFailure(() -> host.call("post.stamp", Value.of(Map.of())), "Parcel needs the field to");
    assertThat(host.bind("plain", Doubler.class).twice(21)).isEqualTo(42);
    assertFailure(
        () -> host.bind("plain", Doubler.class).twice(Integer.MAX_VALUE), "does not fit int");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          reverse         | invert             | needs post.reverse, but post (post.jar) does not define it
          long number     | int number         | argument 1: long does not fit int
          LARGE           | LARGE, HUGE        | the result: field size of Parcel: the receiving Size has no constant HUGE
          within          | deadline           | field deadline of Parcel: the sending Parcel does not supply it
          java.math.BigDecimal | Double        | field fees of Parcel: BigDecimal does not fit double
          """)
  void aMisfitIsRefusedAtLoadByName(String from, String to, String reason) {
    rig.drop("post.jar", provider(PROVIDER.replace(from, to)));
    Host host = rig.start(plugin -> plugin.name("user").bind("post", Post.class));

    rig.assertState("user", PluginState.FAILED, reason);
    assertFailure(() -> host.bind("post", Post.class), reason);
  }

  interface Files {
    void open(List<File> files);
  }

  interface Twice {
    void go();

    void go(int times);
  }

  @Test
  void whatCannotCrossIsRefusedByName() {
    rig.start(
        plugin -> plugin.name("a").publish(Files.class, files -> {}),
        plugin -> plugin.name("b").bind("a", Twice.class));

    rig.assertState("a", PluginState.FAILED, "Files.open: java.io.File cannot cross by value");
    rig.assertState("b", PluginState.FAILED, "Twice.go is overloaded");
  }

  interface Divider {
    long divide(long a, long b);
  }

  @Test
  void aCallOfPrimitivesAloneHasThePluginsLoaderItsFailuresAndItsUpgrades() {
    Function<String, JarBuilder> version =
        sum ->
            JarBuilder.plugin(
                "math",
                "plugin.publish(Api.class, (a, b) -> Thread.currentThread().getContextClassLoader()"
                    + " == Main.class.getClassLoader() ? "
                    + sum
                    + " : -1);",
                "interface Api { long divide(long a, long b); }");
    rig.drop("math.jar", version.apply("a / b"));
    Divider divider = rig.start().bind("math", Divider.class);

    assertThat(divider.divide(7, 2)).isEqualTo(3);
    assertFailure(() -> divider.divide(1, 0), "ArithmeticException", "[in math.divide]");
    rig.drop("math.jar", version.apply("(a + b - 1) / b"));
    rig.host.rescan();
    assertThat(divider.divide(7, 2)).isEqualTo(4);
    rig.host.disable("math");
    assertFailure(() -> divider.divide(7, 2), "math.divide is absent");
  }
}
