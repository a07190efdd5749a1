package dev.mortise.host.prototype;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrototypeTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
          INT STRING        # 5  # unknown type STRING
          ( INT             # 6  # expected ')' but found the end
          INT | STR         # 5  # only inside ( )
          [ ]               # 3  # found ']'
          [ INT             # 6  # expected ']'
          INT >= INT        # 5  # written =>
          'in'              # 1  # not a keyword
          'IN               # 4  # closing quote
          INT : X           # 7  # small letter
          -> <              # 4  # cannot be a result
          -> VARIABLE ?     # 4  # only alone
          -> INT STR        # 8  # expected the end
          INT PTR           # 5  # memory of SVM
          MUTABLE INT       # 1  # memory of SVM
          INT 1025          # 5  # limit of 1024
          ( INT 1024 ) 1024 # 14 # limit of 65536
          """)
  void pointsAtTheColumn(String text, int column, String problem) {
    PrototypeException error =
        catchThrowableOfType(PrototypeException.class, () -> Prototype.parse(text));
    assertThat(error)
        .hasMessageContainingAll(
            "column " + column, problem, "\n    " + " ".repeat(column - 1) + "^");
    assertThat(error.column()).isEqualTo(column);
  }

  @Test
  void namesItsLimits() {
    assertThatThrownBy(() -> Prototype.parse("INT ".repeat(1025)))
        .hasMessageContaining("limit of 4096");
    assertThatThrownBy(() -> Prototype.parse("(".repeat(65) + ")".repeat(65)))
        .hasMessageContaining("limit of 64");
    assertThatThrownBy(() -> Prototype.parse("INT" + "*".repeat(4000)))
        .hasMessageContaining("limit of 64");
    assertThatThrownBy(() -> Prototype.parse("((() 1024) 1024) 1024"))
        .hasMessageContaining("limit of 65536");
    assertThat(
            Prototype.parse("(".repeat(64) + "INT" + ")".repeat(64)).accepts(List.of(Value.of(1))))
        .isTrue();
  }

  @Test
  void anOptionalGroupThatBeginsWithALoopIsAllOrNothing() {
    Prototype group = Prototype.parse("( INT + STR ) ?");
    assertThat(group.accepts(List.of(Value.of(1)))).isFalse();
    assertThat(group.misfit(Prototype.parse("INT"))).contains("a call with (INT) would not fit");
    assertThat(Prototype.parse("( INT + STR | )").misfit(group)).isEmpty();
  }

  @Test
  void closedFamiliesAreCoveredByTheirMembersAndOpenOnesAreNot() {
    assertThat(
            Prototype.parse("[ < > << >> <= => = <> , ; { } ]").misfit(Prototype.parse("MARKER")))
        .isEmpty();
    assertThat(
            Prototype.parse("[ VALUE STRUCT MARKER KEYWORD VARIABLE ]")
                .misfit(Prototype.parse(".")))
        .isEmpty();
    assertThat(
            Prototype.parse("[ INT REAL STR BLN PEP IRQ BYTES LIST MAP some.type ]")
                .misfit(Prototype.parse("VALUE")))
        .isPresent();
    assertThat(Prototype.parse("'A_1'").accepts(List.of(new Keyword("A_1")))).isTrue();
  }

  @Test
  void aPrototypeWhoseDeterministicFormIsHugeStaysSmall() {
    Prototype prototype = Prototype.parse(". * INT . 40");
    Random random = new Random(1);
    Parameter[] arguments =
        Stream.generate(() -> random.nextBoolean() ? Value.of(1) : Value.of(""))
            .limit(200_000)
            .toArray(Parameter[]::new);
    for (Value decisive : List.of(Value.of(1), Value.of(""))) {
      arguments[arguments.length - 41] = decisive;
      assertThat(prototype.accepts(List.of(arguments)))
          .isEqualTo(decisive.type() == BuiltinType.INT);
    }
    assertThat(prototype.misfit(Prototype.parse(". + INT . 40"))).isEmpty();
    assertThat(prototype.misfit(Prototype.parse(". * INT . 39")).orElseThrow())
        .contains("would not fit");
  }

  @Test
  void aProofThatIsTooHardIsRefusedByName() {
    Prototype defined = Prototype.parse("( . * INT . 40 | . * STR . 40 | . ? 40 )");
    assertThat(defined.misfit(Prototype.parse("[ INT STR ] *")).orElseThrow()).contains("limit");
  }
}
