package dev.mortise.host.typed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.event.Address;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

@SuppressWarnings("ArrayRecordComponent") // Arrays are among the shapes under test.
class MethodShapeTest {
  enum Few {
    B,
    A
  }

  enum Many {
    Z,
    A,
    Y,
    B
  }

  record Narrow(int size, String name) {}

  record Wide(long size, String name, Few kind, byte[] data) {}

  record Lax(@Nullable String name, Optional<Many> kind) {}

  record Tree(String name, List<Tree> children) {}

  record Page<T>(List<T> items, @Nullable Page<T> next) {}

  sealed interface Shape {
    record Dot() implements Shape {}

    record Group(List<Shape> members) implements Shape {}
  }

  sealed interface Figure {
    record Dot() implements Figure {}

    record Ring(float radius) implements Figure {}

    record Group(Figure[] members) implements Figure {}
  }

  interface Methods {
    void none();

    void context(Context context, int a);

    long wholes(byte a);

    Integer boxed(Short a);

    double reals(float a);

    Float boxedReals(Double a);

    boolean truth(Character a);

    char letter(Boolean a);

    byte[] bytes(byte[][] a);

    String text(@Nullable String a);

    @Nullable String nullable(String a);

    Optional<String> optional(Optional<Narrow> a);

    BigDecimal printed(UUID a);

    URI later(Instant a);

    ZoneId zone(URI a);

    Few few(Many a);

    Many many(Few a);

    Narrow narrow(Wide a);

    Wide wide(Lax a);

    Lax lax(Narrow a);

    Tree tree(Tree a);

    Page<Narrow> page(Page<Wide> a);

    Page<Wide> widePage(Page<Lax> a);

    Shape shape(Figure a);

    Figure figure(Shape a);

    List<@Nullable String> list(Set<String> a);

    Set<Few> set(Collection<Many> a);

    int[] array(String[] a);

    Map<String, Object> json(Map<String, Object> a);

    Map<Few, Wide> map(Map<Long, Narrow> a);

    Value raw(Structure a);

    Address variable(List<Value> a);
  }

  private static MethodCodecs crossed(Signature signature) {
    return MethodShape.read(MethodShape.write(signature)).codecs;
  }

  @Test
  void aProofInAnotherJvmHasTheVerdictAndTheWordsOfALocalOne() {
    List<Signature> methods = Signature.of(Methods.class, false);
    int misfits = 0;
    for (Signature caller : methods) {
      for (Signature provider : methods) {
        Optional<String> local = caller.misfit(provider);
        misfits += local.isPresent() ? 1 : 0;

        assertThat(
                List.of(
                    crossed(caller).misfit(provider.codecs()),
                    caller.codecs().misfit(crossed(provider)),
                    crossed(caller).misfit(crossed(provider))))
            .as("%s calls %s", caller.name(), provider.name())
            .containsOnly(local);
      }
    }
    assertThat(misfits).isBetween(100, methods.size() * (methods.size() - 1));
  }

  /** A method's proof ends at its first misfit, so this proves each pair of types by itself. */
  @Test
  void eachPairOfTypesFitsAsItDoesLocally() {
    List<Signature> methods = Signature.of(Methods.class, false);
    List<Codec> local = methods.stream().flatMap(it -> typesOf(it.codecs())).toList();
    List<Codec> remote = methods.stream().flatMap(it -> typesOf(crossed(it))).toList();
    for (int from = 0; from < local.size(); from++) {
      for (int to = 0; to < local.size(); to++) {
        String expected = new Fit(true).misfit(local.get(from), local.get(to));

        assertThat(new Fit(true).misfit(remote.get(from), local.get(to))).isEqualTo(expected);
        assertThat(new Fit(true).misfit(local.get(from), remote.get(to))).isEqualTo(expected);
        assertThat(new Fit(true).misfit(remote.get(from), remote.get(to))).isEqualTo(expected);
      }
    }
  }

  private static Stream<Codec> typesOf(MethodCodecs codecs) {
    return Stream.concat(codecs.arguments.stream(), Stream.ofNullable(codecs.result));
  }
}
