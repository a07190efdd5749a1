package dev.mortise.host.prototype;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a function takes and returns. Immutable, and usable from any thread. */
public final class Prototype {
  private final String printed;
  private final @Nullable String hint;
  private final Expression arguments;
  private final ResultForm result;
  private final List<Atom> atoms;
  private final Alphabet alphabet;
  private final BitSet results;

  /** The first word of {@link #results}, which spares a call two indirections. */
  private final long firstResults;

  /** For a plain list of arguments, the symbols that fit each place. */
  private final long @Nullable [] places;

  /** For a plain list of arguments that can all be INT, their number; otherwise -1. */
  private final int intCount;

  private volatile @Nullable LazyMatcher matcher;

  Prototype(
      String printed,
      Expression arguments,
      ResultForm result,
      List<Atom> atoms,
      @Nullable String hint) {
    this.printed = printed;
    this.hint = hint;
    this.arguments = arguments;
    this.result = result;
    this.atoms = atoms;
    this.alphabet = new Alphabet(atoms);
    this.results = alphabet.results(result);
    this.firstResults = Arrays.copyOf(results.toLongArray(), 1)[0];
    this.places = places(arguments, alphabet);
    this.intCount = intCount(places, alphabet);
  }

  /** Reads a prototype, or throws {@link PrototypeException}. */
  public static Prototype parse(String text) {
    return Parser.parse(text);
  }

  private static long @Nullable [] places(Expression arguments, Alphabet alphabet) {
    if (alphabet.size() > Long.SIZE || !(arguments instanceof Expression.Sequence sequence)) {
      return null;
    }
    long[] places = new long[sequence.parts().size()];
    for (int i = 0; i < places.length; i++) {
      if (!(sequence.parts().get(i) instanceof Expression.OneOf one)) {
        return null;
      }
      places[i] = alphabet.covered(one.atoms()).toLongArray()[0];
    }
    return places;
  }

  private static int intCount(long @Nullable [] places, Alphabet alphabet) {
    if (places == null) {
      return -1;
    }
    for (long symbols : places) {
      if ((symbols >>> alphabet.symbolOf(Value.of(0)) & 1) == 0) {
        return -1;
      }
    }
    return places.length;
  }

  public boolean accepts(List<Parameter> given) {
    return (given instanceof IntArguments ints && ints.size() == intCount) || acceptsEach(given);
  }

  private boolean acceptsEach(List<Parameter> given) {
    long[] fitting = places;
    if (fitting == null) {
      return matcher().accepts(given);
    }
    if (given.size() != fitting.length) {
      return false;
    }
    // A compiled loop is large, and would keep the whole call from being inlined.
    return switch (given.size()) {
      case 0 -> true;
      case 1 -> fits(fitting[0], given.get(0));
      case 2 -> fits(fitting[0], given.get(0)) && fits(fitting[1], given.get(1));
      default -> allFit(fitting, given);
    };
  }

  private boolean allFit(long[] fitting, List<Parameter> given) {
    for (int i = 0; i < given.size(); i++) {
      if (!fits(fitting[i], given.get(i))) {
        return false;
      }
    }
    return true;
  }

  private boolean fits(long symbols, Parameter argument) {
    return (symbols >>> alphabet.symbolOf(argument) & 1) != 0;
  }

  /** Says which of some refused arguments does not fit, and what was expected there. */
  public String explain(List<Parameter> given) {
    return matcher().explain(given);
  }

  public boolean acceptsResult(Parameter returned) {
    int symbol = alphabet.symbolOf(returned);
    return (symbol < Long.SIZE ? (firstResults >>> symbol & 1) != 0 : results.get(symbol))
        && (!returned.isNull() || result.nullable());
  }

  /** Returns whether this names a result, and allows no null for it. */
  public boolean needsResult() {
    return !result.atoms().isEmpty() && !result.nullable();
  }

  public String explainResult(Parameter returned) {
    return "it returned " + describe(returned) + "; expected " + result.describe();
  }

  /** Returns the atoms that may follow some arguments. */
  public Set<String> expectedAfter(List<Parameter> given) {
    return matcher().expectedAfter(given);
  }

  /**
   * Picks one reading of each argument so that all fit, preferring earlier readings from the left.
   */
  public Optional<List<Parameter>> choose(List<List<Parameter>> readings) {
    return matcher().choose(readings);
  }

  /** As {@link #choose}, for as many arguments from the left as can begin a call. */
  public List<Parameter> fittingStart(List<List<Parameter>> readings) {
    return matcher().fittingStart(readings);
  }

  /** As {@link #choose}, for the names of types. Raises FAILURE if no choice fits. */
  public List<String> chooseTypes(List<List<String>> readings) {
    return matcher().chooseTypes(readings);
  }

  /** Returns the atoms of the result. */
  public List<String> resultTypes() {
    return result.atoms().stream().map(Atom::text).toList();
  }

  /** Returns what the writer probably misunderstood, or null. The prototype is valid either way. */
  public @Nullable String hint() {
    return hint;
  }

  /** Returns the plugin types and {@code $structures} that this names. */
  public Set<String> pluginTypes() {
    Set<String> names = new LinkedHashSet<>();
    for (Atom atom : atoms) {
      if (atom.isPluginDefined()) {
        names.add(atom.text());
      }
    }
    return names;
  }

  /**
   * Returns whether an argument or the result can be, or contain, a plugin's value or structure.
   */
  public boolean mayCarryPluginObjects() {
    for (Atom atom : atoms) {
      if (atom.mayCarryPluginObjects()) {
        return true;
      }
    }
    return false;
  }

  /** Returns why a function defined with this prototype cannot serve a use; empty if it can. */
  public Optional<String> misfit(Prototype use) {
    if (printed.equals(use.printed)) {
      return Optional.empty();
    }
    List<Atom> all = new ArrayList<>(atoms);
    all.addAll(use.atoms);
    Alphabet common = new Alphabet(all);
    Optional<String> refutation = new Inclusion(use.arguments, arguments, common).refutation();
    if (refutation.isPresent() || use.result.atoms().isEmpty()) {
      return refutation;
    }
    BitSet unexpected = common.results(result);
    unexpected.andNot(common.results(use.result));
    if (!unexpected.isEmpty()) {
      return Optional.of(
          "a result of " + common.example(unexpected.nextSetBit(0)) + " would not fit");
    }
    return result.nullable() && !use.result.nullable()
        ? Optional.of("a null result would not fit")
        : Optional.empty();
  }

  private LazyMatcher matcher() {
    LazyMatcher known = matcher;
    if (known == null) {
      known = new LazyMatcher(arguments, alphabet);
      matcher = known;
    }
    return known;
  }

  static String describe(@Nullable Parameter parameter) {
    if (parameter == null) {
      return "a Java null";
    }
    if (parameter instanceof Value value && value.type() == BuiltinType.NOTHING) {
      return "nothing";
    }
    return (parameter.isNull() ? "null " : "") + parameter.typeName();
  }

  /** Returns the tokens with one space between them. */
  @Override
  public String toString() {
    return printed;
  }
}
