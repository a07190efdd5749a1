package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Map;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTypesTest {
  private static final String FUNCTIONS =
      """
      plugin.publish(Api.class, new Api() {});
      FunctionBody names = (context, args) -> Value.of(String.join(" ", args.stream().map(Parameter::typeName).toList()));
      plugin.function("any", "( [ INT STR BLN ] | REAL BYTES ) * -> STR", names);
      plugin.function("range", "INT ( [ < > ] INT | 'IN' { INT , INT } ) -> STR", names);
      plugin.function("real", "REAL -> REAL", (context, args) -> args.get(0));
      plugin.function("either", "[ INT STR ] -> [ INT STR ]", (context, args) -> args.get(0));
      plugin.function("items", "LIST -> LIST", (context, args) -> args.get(0));
      plugin.function("entries", "MAP -> MAP", (context, args) -> args.get(0));
      plugin.function("none", "-> INT ?", (context, args) -> Value.nullOf(BuiltinType.INT));
      plugin.function("note", "STR", (context, args) -> null);
      plugin.structure("cursor", Object.class);
      plugin.function("opened", "-> $t.cursor", (context, args) -> null);
      """;
  private static final String API =
      """
      enum Size { S, L }
      record Item(String name, int count, Optional<String> note) {}
      record Times(LocalDate day, LocalTime time, LocalDateTime local, Instant instant, Duration length) {}
      record Numbers(byte a, short b, int c, long d, float e, double f, boolean g, java.math.BigInteger h) {}
      record Node(String name, Optional<Node> parent) {}
      sealed interface Figure {}
      record Circle(int radius) implements Figure {}
      public interface Api {
        default Item item(Item item) { return item; }
        default List<Item> list(List<Item> items) { return items; }
        default Map<Integer, Set<Size>> sizes(Map<Integer, Set<Size>> sizes) { return sizes; }
        default Times times(Times times) { return times; }
        default Numbers numbers(Numbers numbers) { return numbers; }
        default java.math.BigDecimal exact(java.math.BigDecimal number) { return number; }
        default byte[] bytes(byte[] bytes) { return bytes; }
        default String greet(Optional<String> name) { return name.orElse("nobody"); }
        default Optional<Size> size(Size size) { return Optional.of(size).filter(Size.L::equals); }
        default int small(int number) { return number; }
        default double near(double number) { return number; }
        default Node node() { return new Node("b", Optional.of(new Node("a", Optional.empty()))); }
        default Figure figure() { return new Circle(2); }
        default int area(Figure figure) { return 0; }
        default Map<String, Object> json(Map<String, Object> json) { return json; }
        default void run(long id) {}
        default int waiting(EventQueue queue) { return 0; }
      }
      """;

  @TempDir static Path folder;
  private static TableEnvironment session;

  @BeforeAll
  static void load() throws Exception {
    JarBuilder.plugin("t", FUNCTIONS, API).writeTo(folder.resolve("t.jar"));
    session = Flink.session(folder);
  }

  private static Row select(String... columns) throws Exception {
    return Flink.rows(session, "SELECT " + String.join(", ", columns)).get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          t_item(NULL)    | ROW<`name` STRING, `count` INT, `note` STRING>
          t_list(NULL)    | ARRAY<ROW<`name` STRING, `count` INT, `note` STRING>>
          t_sizes(NULL)   | MAP<INT, ARRAY<STRING>>
          t_times(NULL)   | ROW<`day` DATE, `time` TIME(3), `local` TIMESTAMP(9), `instant` TIMESTAMP_LTZ(9), `length` STRING>
          t_numbers(NULL) | ROW<`a` TINYINT, `b` SMALLINT, `c` INT, `d` BIGINT, `e` FLOAT, `f` DOUBLE, `g` BOOLEAN, `h` DECIMAL(38, 0)>
          t_exact(1)      | DECIMAL(38, 18)
          t_bytes(X'01')  | BYTES
          t_json(NULL)    | MAP<STRING, STRING>
          t_none()        | BIGINT
          t_real(1)       | DOUBLE
          t_either(1)     | STRING
          t_items(NULL)   | ARRAY<STRING>
          t_note('a')     | BOOLEAN
          """)
  void aResultHasTheTypeOfItsSignature(String call, String type) {
    assertThat(session.sqlQuery("SELECT " + call).getResolvedSchema().getColumnDataTypes().get(0))
        .hasToString(type);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          t_small('1')                      | t.small cannot be called: argument 1: CHAR(1) does not fit int; CAST it to INT
          t_small(5000000000)               | argument 1: BIGINT does not fit int
          t_small(1.5)                      | argument 1: DECIMAL(2, 1) does not fit int
          t_small(1, 2)                     | it takes 1 arguments, not 2
          t_near(0.1234567890123456789)     | does not fit double; CAST it to DOUBLE
          t_exact(1e0)                      | DOUBLE does not fit BigDecimal
          t_size('M')                       | 'M' is not one of [S, L]
          t_item(ROW('a', 1))               | Item has the fields [name, count, note], but the row has 2
          t_list(ARRAY[ROW('a', 'b', 'c')]) | argument 1: an element: field count: CHAR(1) does not fit int
          t_item(CAST(ROW('a', 1) AS ROW<name STRING, n INT>)) | Item needs the field count, but the row has [name, n]
          t_area('{}')                      | SQL has no type for Figure
          t_waiting(1)                      | SQL has no type for EventQueue
          t_opened()                        | its result can be $t.cursor, for which SQL has no type
          t_real('1')                       | argument 1 is STR; expected REAL
          t_real(5000000000)                | argument 1 is INT; expected REAL
          t_any(1, 1e0)                     | argument 3 is missing; expected BYTES
          t_range(5, 'IN', 1)               | argument 3 is INT; expected {
          t_any(INTERVAL '1' DAY)           | cannot cross to a plugin
          """)
  void aCallThatCannotFitIsRefusedWhenPlanned(String call, String reason) {
    assertThat(Flink.failureOf(() -> session.sqlQuery("SELECT " + call)))
        .contains("ValidationException", reason);
  }

  @Test
  void rowsArraysAndMapsCrossBothWays() throws Exception {
    Row row =
        select(
            "t_item(ROW('a', 1, 'b'))",
            "t_item(CAST(ROW(2, TRUE, 'c') AS ROW<`COUNT` INT, extra BOOLEAN, name STRING>))",
            "t_list(ARRAY[t_item(ROW('d', 3, 'e'))])",
            "t_sizes(MAP[7, ARRAY['S', 'L']])[7]",
            "t_items(ARRAY[1, 2])",
            "t_entries(MAP['k', ARRAY[1.50]])",
            "t_json(MAP['k', TRUE])");

    assertThat(row)
        .isEqualTo(
            Row.of(
                Row.of("a", 1, "b"),
                Row.of("c", 2, null),
                new Row[] {Row.of("d", 3, "e")},
                new String[] {"S", "L"},
                new String[] {"1", "2"},
                Map.of("k", "[\"1.50\"]"),
                Map.of("k", "true")));
  }

  @Test
  void numbersAndTimesLoseNoDigit() throws Exception {
    String digits = "12345678901234567890.123456789012345678";
    String time = "2026-03-01 12:30:45.123456789";
    Row row =
        select(
            "t_exact(CAST('" + digits + "' AS DECIMAL(38, 18)))",
            "t_numbers(ROW(CAST(1 AS TINYINT), CAST(2 AS SMALLINT), 3, 9223372036854775807, 0.5,"
                + " 0.1, TRUE, 5))",
            ("t_times(ROW(DATE '1788-01-26', TIME '23:59:58.123', TIMESTAMP '%s',"
                    + " CAST(TIMESTAMP '%s' AS TIMESTAMP_LTZ(9)), 'PT0.000000001S'))")
                .formatted(time, time),
            "t_bytes(X'00FF')");

    assertThat(row)
        .isEqualTo(
            Row.of(
                new BigDecimal(digits),
                Row.of((byte) 1, (short) 2, 3, Long.MAX_VALUE, 0.5f, 0.1, true, new BigDecimal(5)),
                Row.of(
                    LocalDate.parse("1788-01-26"),
                    LocalTime.parse("23:59:58.123"),
                    LocalDateTime.parse(time.replace(' ', 'T')),
                    Instant.parse(time.replace(' ', 'T') + "Z"),
                    "PT0.000000001S"),
                new byte[] {0, -1}));
  }

  @Test
  void nullGivesNullUnlessTheParameterIsOptional() throws Exception {
    assertThat(
            select(
                "t_small(NULL)",
                "t_any(1, CAST(NULL AS STRING))",
                "t_note(NULL)",
                "t_greet(NULL)",
                "t_size('S')",
                "t_none()"))
        .isEqualTo(Row.of(null, null, null, "nobody", null, null));
  }

  @Test
  void aNullInARequiredFieldFailsTheTask() {
    assertThat(Flink.failureOf(() -> select("t_item(ROW(CAST(NULL AS STRING), 1, 'a'))")))
        .contains("argument 1 of t.item: field name: it is NULL");
  }

  @Test
  void repetitionsAlternativesMarkersAndKeywordsFollowThePrototype() throws Exception {
    assertThat(
            select(
                "t_any()",
                "t_any(1, 'a', TRUE, 2, X'00')",
                "t_range(5, '<', 7)",
                "t_range(5, 'IN', '{', 1, ',', 7, '}')",
                "t_either(1)"))
        .isEqualTo(
            Row.of("", "INT STR BLN REAL BYTES", "INT < INT", "INT 'IN' { INT , INT }", "1"));
  }

  @Test
  void whatHasNoSqlTypeIsJsonAndNoResultIsTrue() throws Exception {
    assertThat(select("t_node()", "t_figure()", "t_note('a')", "t_run(1)"))
        .isEqualTo(
            Row.of(
                "{\"name\":\"b\",\"parent\":{\"name\":\"a\",\"parent\":null}}",
                "{\"@type\":\"Circle\",\"radius\":2}",
                true,
                true));
  }

  @Test
  void aConstantCallStaysInThePlan() {
    assertThat(session.explainSql("SELECT t_small(1)").replaceFirst("(?s).*Execution Plan", ""))
        .contains("t_small(1)");
  }
}
