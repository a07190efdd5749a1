package dev.mortise.host.prototype;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.text.ArgumentReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** The reference is java.util.regex, over one letter for each kind of parameter. */
class PrototypePropertyTest {
  record Sample(String prototype, String regex) {}

  private static final Map<Character, Parameter> LETTERS =
      Map.of('i', Value.of(1), 's', Value.of(""), 'm', Marker.LESS, 'k', new Keyword("IN"));
  private static final List<String> WORDS = words(5);

  private static List<String> words(int length) {
    List<String> words = new ArrayList<>(List.of(""));
    for (int i = 0; words.get(i).length() < length; i++) {
      for (char letter : "ismk".toCharArray()) {
        words.add(words.get(i) + letter);
      }
    }
    return words;
  }

  @Provide
  Arbitrary<Sample> samples() {
    return samples(3);
  }

  private static Arbitrary<Sample> samples(int depth) {
    Arbitrary<Sample> atoms =
        Arbitraries.of(
            new Sample("INT", "i"),
            new Sample("STR", "s"),
            new Sample("<", "m"),
            new Sample("'IN'", "k"),
            new Sample("VALUE", "[is]"),
            new Sample(".", "."),
            new Sample("[ INT 'IN' ]", "[ik]"),
            new Sample("( )", ""));
    if (depth == 0) {
      return atoms;
    }
    Arbitrary<Sample> part = samples(depth - 1);
    return Arbitraries.oneOf(
        atoms,
        Combinators.combine(part, part)
            .as((a, b) -> new Sample(a.prototype + " " + b.prototype, a.regex + b.regex)),
        Combinators.combine(part, part)
            .as(
                (a, b) ->
                    new Sample(
                        "(" + a.prototype + "|" + b.prototype + ")",
                        "(?:" + a.regex + "|" + b.regex + ")")),
        Combinators.combine(part, Arbitraries.of("?", "*", "+", "0", "2"))
            .as(
                (a, count) ->
                    new Sample(
                        "(" + a.prototype + "):n " + count,
                        count.equals("0")
                            ? ""
                            : count.equals("2")
                                ? a.regex + a.regex
                                : "(?:" + a.regex + ")" + count)));
  }

  @Property(seed = "1", tries = 300)
  void matchesAsTheReferenceDoes(@ForAll("samples") Sample sample) {
    Prototype prototype = Prototype.parse(sample.prototype);
    Predicate<String> reference = Pattern.compile(sample.regex).asMatchPredicate();
    assertThat(
            WORDS.stream()
                .filter(
                    word ->
                        prototype.accepts(
                                word.chars()
                                    .<Parameter>mapToObj(c -> LETTERS.get((char) c))
                                    .toList())
                            != reference.test(word)))
        .isEmpty();
  }

  @Property(seed = "2", tries = 1000)
  void inclusionHoldsOrShowsARealCounterexample(
      @ForAll("samples") Sample defined, @ForAll("samples") Sample used) {
    Predicate<String> isCounterexample =
        Pattern.compile(used.regex)
            .asMatchPredicate()
            .and(Pattern.compile(defined.regex).asMatchPredicate().negate());
    Optional<String> misfit =
        Prototype.parse(defined.prototype).misfit(Prototype.parse(used.prototype));
    if (misfit.isEmpty()) {
      assertThat(WORDS.stream().filter(isCounterexample)).isEmpty();
      return;
    }
    String shown = misfit.get().replaceAll(".*\\((.*)\\).*", "$1");
    // Values other than INT and STR are not among the letters, so the reference needs a further
    // one.
    String word =
        Splitter.on(' ')
            .omitEmptyStrings()
            .splitToStream(shown.replace("'SOME KEYWORD'", "?"))
            .map(
                token ->
                    Map.of("INT", "i", "STR", "s", "<", "m", "'IN'", "k")
                        .getOrDefault(token, token.matches("[A-Z]{3,5}|some.type") ? "v" : "x"))
            .collect(joining());
    assertThat(word)
        .matches(used.regex.replace("[is]", "[isv]"))
        .doesNotMatch(defined.regex.replace("[is]", "[isv]"));
  }

  @Property(seed = "3", tries = 300)
  void thePrintedFormParsesToTheSame(@ForAll("samples") Sample sample) {
    Prototype prototype = Prototype.parse(sample.prototype + "->[INT t.a]?:r");
    Prototype wrapped =
        Prototype.parse("( " + Prototype.parse(sample.prototype) + " ) -> [ t.a INT ] ?");
    assertThat(Prototype.parse(prototype.toString())).hasToString(prototype.toString());
    assertThat(prototype.misfit(wrapped)).isEmpty();
    assertThat(wrapped.misfit(prototype)).isEmpty();
  }

  @Provide
  Arbitrary<String> texts() {
    Arbitrary<String> token =
        Arbitraries.of(
            "INT",
            "(",
            ")",
            "[",
            "]",
            "|",
            "*",
            "?",
            "->",
            ":",
            "x",
            "'",
            "$",
            ".",
            "t.a",
            "9",
            "99999999999",
            "<",
            "=",
            "-",
            " ",
            "\0",
            "\uD83D");
    return Arbitraries.oneOf(
        Arbitraries.strings(), token.list().ofMaxSize(12).map(tokens -> String.join("", tokens)));
  }

  @Property(seed = "4", tries = 5000)
  void anyTextParsesOrRaisesTheParsersOwnError(@ForAll("texts") String text) {
    try {
      String printed = Prototype.parse(text).toString();
      assertThat(Prototype.parse(printed)).hasToString(printed);
    } catch (PrototypeException e) {
      assertThat(e.column()).isBetween(1, text.length() + 1);
    }
  }

  @Property(seed = "5")
  void printedValuesParseToTheSame(
      @ForAll long whole, @ForAll double real, @ForAll String text, @ForAll byte[] bytes) {
    Value list =
        Value.of(
            List.of(
                Value.of(whole),
                Value.of(real),
                Value.of(text),
                Value.of(Map.of(text, Value.of(true)))));
    for (Value value :
        List.of(
            Value.of(whole),
            Value.of(real),
            Value.of(text),
            Value.of(bytes),
            list,
            list.asList().get(3))) {
      assertThat(ArgumentReader.parse(value.type(), value.toString())).isEqualTo(value);
    }
  }
}
