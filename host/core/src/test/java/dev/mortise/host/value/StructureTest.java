package dev.mortise.host.value;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.StructureType;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StructureTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> deleted = new CopyOnWriteArrayList<>();
  private StructureType<StringBuilder> note;
  private StructureType<String> plain;
  private PluginType<String> word;

  @BeforeEach
  void start() {
    rig.start(
        plugin -> {
          plugin.name("t");
          note =
              plugin
                  .structure("note", StringBuilder.class)
                  .copier(StringBuilder::new)
                  .deleter(text -> deleted.add(text.toString()));
          plain = plugin.structure("plain", String.class);
          word =
              plugin
                  .type("word", String.class)
                  .parser(String::strip)
                  .printer(text -> "<" + text + ">")
                  .comparator(String.CASE_INSENSITIVE_ORDER);
        });
  }

  @Test
  void deleteRunsOnceOnReleaseWhateverFollows() {
    Structure structure = note.wrap(new StringBuilder("a"));

    IntStream.range(0, 8).parallel().forEach(i -> structure.release());
    note.nullStructure().release();
    assertFailure(() -> note.unwrap(structure), "has been released");
    rig.host.close();

    assertThat(deleted).containsExactly("a");
  }

  @Test
  void deleteRunsWhenUnreachableAndElseWhenThePluginStops() {
    Structure kept = note.wrap(new StringBuilder("kept"));
    note.wrap(new StringBuilder("dropped"));

    eventually(
        () -> {
          System.gc();
          return !deleted.isEmpty();
        });
    assertThat(deleted).containsExactly("dropped");
    rig.host.disable("t");
    kept.release();

    assertThat(deleted).containsExactly("dropped", "kept");
    assertFailure(() -> kept.as(StringBuilder.class), "stopped or been replaced");
  }

  @Test
  void aCopyIsAStructureOfItsOwn() {
    Structure original = note.wrap(new StringBuilder("a"));

    Structure copy = original.copy();
    note.unwrap(copy).append("b");
    copy.release();

    assertThat(deleted).containsExactly("ab");
    assertThat(original.as(StringBuilder.class)).hasToString("a");
    assertFailure(() -> plain.wrap("x").copy(), "no copier");
    assertFailure(() -> plain.unwrap(original), "expected $t.plain but found $t.note");
    assertFailure(() -> original.as(Integer.class), "not the caller's java.lang.Integer");
    assertFailure(() -> note.unwrap(note.nullStructure()), "is null");
  }

  @Test
  void aPluginTypeParsesPrintsAndComparesThroughItsCallbacks() {
    Value parsed = rig.host.type("t.word").parse(" Ada ");

    assertThat(parsed)
        .hasToString("<Ada>")
        .isEqualTo(word.wrap("ADA"))
        .hasSameHashCodeAs(word.wrap("ADA"))
        .isLessThan(word.wrap("bob"));
    assertFailure(parsed::copy, "t.word has no copier");
    assertFailure(() -> word.unwrap(Value.of("Ada")), "expected t.word but found STR");
  }
}
