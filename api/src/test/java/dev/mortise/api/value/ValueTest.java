package dev.mortise.api.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValueTest {
  @Test
  void readingAnotherTypeOrANullNamesBoth() {
    assertThatThrownBy(() -> Value.of("x").asLong())
        .isInstanceOf(PluginException.class)
        .hasMessage("expected INT but found STR");
    assertThatThrownBy(() -> Value.nullOf(BuiltinType.INT).asLong())
        .hasMessage("expected INT but found null INT");
    assertThatThrownBy(Marker.LESS::asString).hasMessage("expected STR but found <");
  }

  @Test
  void scalarsReadBackWhatTheyPrint() {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      byte[] bytes = new byte[random.nextInt(5)];
      random.nextBytes(bytes);
      for (Value value :
          List.of(
              Value.of(random.nextLong()),
              Value.of(Double.longBitsToDouble(random.nextLong())),
              Value.of(random.nextBoolean()),
              Value.of(bytes),
              Value.of("s" + i),
              Value.of(new EntryPoint("p" + i, "anEntry")),
              Value.of(Interruption.NUMERIC))) {
        assertThat(value.type().parse(value.toString())).isEqualTo(value).hasSameHashCodeAs(value);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"INT,1.5", "REAL,1f", "REAL,0x1p3", "BLN,yes", "BYTES,0xabc", "BYTES,ab", "LIST,[]"})
  void refusesTextOfAnotherForm(BuiltinType type, String text) {
    assertThatThrownBy(() -> type.parse(text)).hasMessage("cannot read '" + text + "' as " + type);
  }

  @Test
  void aWholeNumberOutOfRangeIsRefusedWithTheCause() {
    assertThatThrownBy(() -> BuiltinType.INT.parse("9223372036854775808"))
        .hasMessage("cannot read '9223372036854775808' as INT: it does not fit 64 bits");
  }

  @Test
  void nullsKeepTheirTypeAndSortFirst() {
    assertThat(Value.nullOf(BuiltinType.INT))
        .isNotEqualTo(Value.nullOf(BuiltinType.STR))
        .isNotEqualTo(Value.of(0))
        .isLessThan(Value.of(Long.MIN_VALUE));
    assertThatThrownBy(() -> Value.of(1).compareTo(Value.of(1.0)))
        .hasMessage("cannot compare INT with REAL");
  }

  @Test
  void containersCompareByContentAndPrintAsJson() {
    Map<String, Value> entries = new LinkedHashMap<>();
    entries.put("z", Value.of("a\"\n\1"));
    entries.put(
        "a", Value.of(List.of(Value.of(1), Value.nullOf(BuiltinType.STR), Value.of(Double.NaN))));
    Value map = Value.of(entries);
    assertThat(map).hasToString("{\"z\":\"a\\\"\\n\\u0001\",\"a\":[1,null,\"NaN\"]}");
    assertThat(map)
        .isEqualTo(Value.of(new TreeMap<>(entries)))
        .isEqualByComparingTo(Value.of(new TreeMap<>(entries)));
    assertThat(Value.of(List.of(Value.of(1))))
        .isLessThan(Value.of(List.of(Value.of(1), Value.of(0))));
  }

  @Test
  void bytesAreCopiedBothWays() {
    byte[] bytes = {1};
    Value value = Value.of(bytes);
    bytes[0] = 2;
    value.asBytes()[0] = 3;
    assertThat(value.asBytes()).containsExactly(1);
  }

  @Test
  void nestingStopsAtTheLimit() {
    Value value = Value.of(1);
    for (int i = 0; i < Value.MAX_DEPTH; i++) {
      value = Value.of(List.of(value));
    }
    List<Value> deepest = List.of(value);
    assertThatThrownBy(() -> Value.of(deepest)).hasMessageContaining("limit of 256");
  }

  @Test
  void namesHaveTheirForms() {
    assertThat(new Keyword("A_1").typeName()).isEqualTo("'A_1'");
    assertThatThrownBy(() -> new Keyword("In")).hasMessageContaining("not a keyword");
    assertThatThrownBy(() -> EntryPoint.parse("myPlugin.f"))
        .hasMessageContaining("not a plugin name");
    assertThatThrownBy(() -> EntryPoint.parse("a.b.c")).hasMessageContaining("not an entry name");
    assertThatThrownBy(() -> new Interruption("OOPS")).hasMessageContaining("not an interruption");
  }
}
