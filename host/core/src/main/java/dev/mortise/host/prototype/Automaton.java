package dev.mortise.host.prototype;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A Thompson automaton. A set of states holds only those that read a parameter, and the end. */
final class Automaton {
  static final int END = 0;

  /** Reads one of {@code symbols} and goes to {@code next[0]}; with no atoms, it only branches. */
  private static final class State {
    final List<Atom> atoms;
    final BitSet symbols;
    final int[] next;

    State(List<Atom> atoms, BitSet symbols, int... next) {
      this.atoms = atoms;
      this.symbols = symbols;
      this.next = next;
    }
  }

  private final List<State> states = new ArrayList<>();
  private final int start;

  Automaton(Expression expression, Alphabet alphabet) {
    branch();
    start = build(expression, END, alphabet, new IdentityHashMap<>());
  }

  /** Builds backwards: returns the state from which the expression leads to {@code next}. */
  private int build(
      Expression expression,
      int next,
      Alphabet alphabet,
      IdentityHashMap<Expression, BitSet> known) {
    if (expression instanceof Expression.OneOf one) {
      BitSet symbols = known.computeIfAbsent(one, unused -> alphabet.covered(one.atoms()));
      states.add(new State(one.atoms(), symbols, next));
      return states.size() - 1;
    }
    int first = next;
    if (expression instanceof Expression.Sequence sequence) {
      for (int i = sequence.parts().size() - 1; i >= 0; i--) {
        first = build(sequence.parts().get(i), first, alphabet, known);
      }
    } else if (expression instanceof Expression.Counted counted) {
      for (int i = 0; i < counted.count(); i++) {
        first = build(counted.body(), first, alphabet, known);
      }
    } else if (expression instanceof Expression.Branches group) {
      int[] firsts = new int[group.branches().size()];
      for (int i = firsts.length - 1; i >= 0; i--) {
        firsts[i] = build(group.branches().get(i), next, alphabet, known);
      }
      first = branch(firsts);
    } else if (expression instanceof Expression.Repeated repeated) {
      int fork = branch(next, next);
      int body = build(repeated.body(), repeated.loops() ? fork : next, alphabet, known);
      states.get(fork).next[0] = body;
      first = repeated.skippable() ? fork : body;
    }
    return first;
  }

  private int branch(int... next) {
    states.add(new State(List.of(), new BitSet(0), next));
    return states.size() - 1;
  }

  BitSet start() {
    return reachedFrom(start);
  }

  /** Returns the states after one has read its parameter. */
  BitSet after(int state) {
    return reachedFrom(states.get(state).next[0]);
  }

  BitSet after(BitSet current, int symbol) {
    Deque<Integer> open = new ArrayDeque<>();
    for (int i = current.nextSetBit(0); i >= 0; i = current.nextSetBit(i + 1)) {
      if (states.get(i).symbols.get(symbol)) {
        open.push(states.get(i).next[0]);
      }
    }
    return close(open);
  }

  BitSet symbols(int state) {
    return states.get(state).symbols;
  }

  /** Returns the atoms that may come next, in the order in which they are written. */
  Set<String> expected(BitSet current) {
    Set<String> expected = new LinkedHashSet<>();
    for (int i = current.length() - 1; i > END; i = current.previousSetBit(i - 1)) {
      for (Atom atom : states.get(i).atoms) {
        expected.add(atom.text());
      }
    }
    return expected;
  }

  private BitSet reachedFrom(int state) {
    return close(new ArrayDeque<>(List.of(state)));
  }

  private BitSet close(Deque<Integer> open) {
    // Walks by hand: every start runs this, and Guava's graph classes take time to load.
    BitSet seen = new BitSet();
    BitSet reached = new BitSet();
    while (!open.isEmpty()) {
      int index = open.pop();
      if (seen.get(index)) {
        continue;
      }
      seen.set(index);
      State state = states.get(index);
      if (index == END || !state.atoms.isEmpty()) {
        reached.set(index);
      } else {
        for (int next : state.next) {
          open.push(next);
        }
      }
    }
    return reached;
  }
}
