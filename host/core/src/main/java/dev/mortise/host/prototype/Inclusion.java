package dev.mortise.host.prototype;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Searches for an argument list that one automaton accepts and another refuses. A state of the
 * first is paired with a set of states of the second. Only the smallest sets need exploring,
 * because what a larger set refuses a smaller one refuses too.
 */
final class Inclusion {
  /** In 64-bit words of state sets that are compared or built. */
  private static final long MAX_WORK = 50_000_000;

  private static final int COST_OF_A_SET = 32;

  private static final class Pair {
    final int used;
    final BitSet defined;
    final @Nullable Pair before;
    final int symbol;
    boolean subsumed;

    Pair(int used, BitSet defined, @Nullable Pair before, int symbol) {
      this.used = used;
      this.defined = defined;
      this.before = before;
      this.symbol = symbol;
    }
  }

  private final Alphabet alphabet;
  private final Automaton used;
  private final Automaton defined;
  private final Map<Integer, List<Pair>> smallest = new HashMap<>();
  private final Deque<Pair> open = new ArrayDeque<>();
  private long work;

  Inclusion(Expression used, Expression defined, Alphabet alphabet) {
    this.alphabet = alphabet;
    this.used = new Automaton(used, alphabet);
    this.defined = new Automaton(defined, alphabet);
  }

  /** Returns why inclusion does not hold, or could not be proved. */
  Optional<String> refutation() {
    reach(used.start(), defined.start(), null, 0);
    while (!open.isEmpty()) {
      if (work > MAX_WORK) {
        return Optional.of(
            "proving the fit takes more than the limit of "
                + MAX_WORK
                + " steps; write the use as the definition is written, or more simply");
      }
      Pair pair = open.remove();
      if (pair.subsumed) {
        continue;
      }
      if (pair.used != Automaton.END) {
        explore(pair);
      } else if (!pair.defined.get(Automaton.END)) {
        return Optional.of("a call with (" + arguments(pair) + ") would not fit");
      }
    }
    return Optional.empty();
  }

  private void explore(Pair pair) {
    BitSet next = used.after(pair.used);
    BitSet symbols = used.symbols(pair.used);
    Set<BitSet> tried = new HashSet<>();
    for (int i = symbols.nextSetBit(0); i >= 0 && work <= MAX_WORK; i = symbols.nextSetBit(i + 1)) {
      BitSet after = defined.after(pair.defined, i);
      work +=
          COST_OF_A_SET + 4L * (pair.defined.cardinality() + after.cardinality() + words(after));
      if (tried.add(after)) {
        reach(next, after, pair, i);
      }
    }
    if (work > MAX_WORK) {
      open.add(pair);
    }
  }

  private void reach(BitSet usedStates, BitSet definedStates, @Nullable Pair before, int symbol) {
    for (int i = usedStates.nextSetBit(0);
        i >= 0 && work <= MAX_WORK;
        i = usedStates.nextSetBit(i + 1)) {
      List<Pair> known = smallest.computeIfAbsent(i, unused -> new ArrayList<>());
      if (known.stream().noneMatch(pair -> isSubset(pair.defined, definedStates))) {
        for (Pair pair : known) {
          pair.subsumed = isSubset(definedStates, pair.defined);
        }
        known.removeIf(pair -> pair.subsumed);
        Pair pair = new Pair(i, definedStates, before, symbol);
        known.add(pair);
        open.add(pair);
        work += 8L * (COST_OF_A_SET + words(definedStates));
      }
    }
  }

  private boolean isSubset(BitSet small, BitSet large) {
    work += 4 + words(small);
    BitSet rest = (BitSet) small.clone();
    rest.andNot(large);
    return rest.isEmpty();
  }

  private static int words(BitSet set) {
    return set.length() / Long.SIZE;
  }

  private String arguments(Pair last) {
    Deque<String> arguments = new ArrayDeque<>();
    for (Pair pair = last; pair.before != null; pair = pair.before) {
      arguments.push(alphabet.example(pair.symbol));
    }
    return String.join(" ", arguments);
  }
}
