package dev.mortise.host.prototype;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the kinds of parameter that some prototypes can tell apart. Each open family has one more
 * symbol for all that they do not name, which is why no finite list covers such a family.
 */
@SuppressWarnings("EnumOrdinal") // The numbers never leave one JVM.
final class Alphabet {
  static final int NOTHING = BuiltinType.NOTHING.ordinal();

  private static final int FIRST_MARKER = BuiltinType.values().length;
  private static final int VARIABLE = FIRST_MARKER + Marker.values().length;
  private static final int OTHER_VALUE = VARIABLE + 1;
  private static final int OTHER_STRUCT = VARIABLE + 2;
  private static final int OTHER_KEYWORD = VARIABLE + 3;
  private static final List<Atom> FIXED = fixedSymbols();

  private final List<Atom> symbols = new ArrayList<>(FIXED);
  private final Map<String, Integer> types = new HashMap<>();
  private final Map<String, Integer> structures = new HashMap<>();
  private final Map<String, Integer> keywords = new HashMap<>();

  Alphabet(List<Atom> atoms) {
    for (Atom atom : atoms) {
      String text = atom.text();
      if (atom.family() == Atom.Family.KEYWORD && !atom.isWholeFamily()) {
        add(keywords, text.substring(1, text.length() - 1), atom);
      } else if (atom.isPluginDefined() && atom.family() == Atom.Family.STRUCT) {
        add(structures, text.substring(1), atom);
      } else if (atom.isPluginDefined()) {
        add(types, text, atom);
      }
    }
  }

  private void add(Map<String, Integer> names, String name, Atom atom) {
    if (names.putIfAbsent(name, symbols.size()) == null) {
      symbols.add(atom);
    }
  }

  private static List<Atom> fixedSymbols() {
    List<Atom> symbols = new ArrayList<>();
    for (BuiltinType type : BuiltinType.values()) {
      symbols.add(new Atom(Atom.Family.VALUE, type.name()));
    }
    for (Marker marker : Marker.values()) {
      symbols.add(new Atom(Atom.Family.MARKER, marker.toString()));
    }
    symbols.add(new Atom(Atom.Family.VARIABLE, "VARIABLE"));
    symbols.add(new Atom(Atom.Family.VALUE, "some.type"));
    symbols.add(new Atom(Atom.Family.STRUCT, "$some.structure"));
    symbols.add(new Atom(Atom.Family.KEYWORD, "'SOME KEYWORD'"));
    return List.copyOf(symbols);
  }

  int size() {
    return symbols.size();
  }

  /** Returns a parameter's symbol. A Java null has that of nothing, which fits no atom. */
  int symbolOf(@Nullable Parameter parameter) {
    if (parameter instanceof Value value) {
      return value.type() instanceof BuiltinType builtin
          ? builtin.ordinal()
          : types.getOrDefault(value.typeName(), OTHER_VALUE);
    }
    return symbolOfNonValue(parameter);
  }

  /** Returns the symbol of the parameters that have a {@link Parameter#typeName}. */
  int symbolNamed(String typeName) {
    for (int i = 0; i < symbols.size(); i++) {
      if (!isOther(i) && symbols.get(i).text().equals(typeName)) {
        return i;
      }
    }
    if (typeName.startsWith("'")) {
      return OTHER_KEYWORD;
    }
    return typeName.startsWith("$") ? OTHER_STRUCT : typeName.contains(".") ? OTHER_VALUE : NOTHING;
  }

  private int symbolOfNonValue(@Nullable Parameter parameter) {
    if (parameter instanceof Marker marker) {
      return FIRST_MARKER + marker.ordinal();
    }
    if (parameter instanceof Keyword keyword) {
      return keywords.getOrDefault(keyword.word(), OTHER_KEYWORD);
    }
    if (parameter instanceof Structure structure) {
      return structures.getOrDefault(structure.type().name(), OTHER_STRUCT);
    }
    return parameter == null ? NOTHING : VARIABLE;
  }

  /** Returns the symbols that fit any of the atoms. */
  BitSet covered(List<Atom> atoms) {
    BitSet covered = new BitSet();
    for (Atom atom : atoms) {
      boolean whole = atom.isWholeFamily();
      for (int i = 0; i < symbols.size(); i++) {
        Atom symbol = symbols.get(i);
        if (whole
            ? atom.family() == Atom.Family.ANY || atom.family() == symbol.family()
            : !isOther(i) && atom.text().equals(symbol.text())) {
          covered.set(i);
        }
      }
    }
    covered.clear(NOTHING);
    return covered;
  }

  /** Returns the symbols that a result may have. */
  BitSet results(ResultForm form) {
    BitSet results = covered(form.atoms());
    for (int i = 0; i < symbols.size(); i++) {
      Atom.Family family = symbols.get(i).family();
      if (family == Atom.Family.MARKER || family == Atom.Family.KEYWORD) {
        results.clear(i);
      }
    }
    results.set(NOTHING, form.atoms().isEmpty());
    return results;
  }

  String example(int symbol) {
    return symbol == NOTHING ? "nothing" : symbols.get(symbol).text();
  }

  private static boolean isOther(int symbol) {
    return symbol >= OTHER_VALUE && symbol <= OTHER_KEYWORD;
  }
}
