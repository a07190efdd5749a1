package dev.mortise.host.prototype;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Matches by a deterministic automaton that is built as arguments need it. Past a bound, new states
 * are computed and not kept, so time stays linear in the arguments and memory stays flat.
 */
final class LazyMatcher {
  private static final int MAX_KEPT = 256;

  /**
   * Threads fill {@code next} without a lock: entries are immutable, and equal if computed twice.
   */
  private static final class Position {
    final BitSet states;
    final @Nullable Position[] next;

    Position(BitSet states, int symbols) {
      this.states = states;
      this.next = new Position[symbols];
    }
  }

  /** One way to read the arguments so far. */
  private record Choice<T>(@Nullable Choice<T> before, @Nullable T last, Position position) {
    List<T> arguments() {
      Deque<T> chosen = new ArrayDeque<>();
      for (Choice<T> link = this; link != null && link.last() != null; link = link.before()) {
        chosen.push(link.last());
      }
      return List.copyOf(chosen);
    }
  }

  private final Automaton automaton;
  private final Alphabet alphabet;
  private final Map<BitSet, Position> kept = new ConcurrentHashMap<>();
  private final Position start;

  LazyMatcher(Expression expression, Alphabet alphabet) {
    this.automaton = new Automaton(expression, alphabet);
    this.alphabet = alphabet;
    this.start = new Position(automaton.start(), alphabet.size());
  }

  boolean accepts(List<Parameter> arguments) {
    Position position = start;
    for (Parameter argument : arguments) {
      position = after(position, argument);
    }
    return position.states.get(Automaton.END);
  }

  /** Returns the atoms that may follow some arguments. */
  Set<String> expectedAfter(List<Parameter> arguments) {
    Position position = start;
    for (Parameter argument : arguments) {
      position = after(position, argument);
    }
    return automaton.expected(position.states);
  }

  /** Says where arguments that are not accepted go wrong. */
  String explain(List<Parameter> arguments) {
    Position position = start;
    for (int i = 0; i < arguments.size(); i++) {
      Position next = after(position, arguments.get(i));
      if (next.states.isEmpty()) {
        return "argument "
            + (i + 1)
            + " is "
            + Prototype.describe(arguments.get(i))
            + expectation(position);
      }
      position = next;
    }
    return "argument " + (arguments.size() + 1) + " is missing" + expectation(position);
  }

  /** As {@link Prototype#choose}. */
  Optional<List<Parameter>> choose(List<List<Parameter>> readings) {
    for (Choice<Parameter> choice : furthest(readings, alphabet::symbolOf)) {
      if (choice.position().states.get(Automaton.END)) {
        return Optional.of(choice.arguments()).filter(chosen -> chosen.size() == readings.size());
      }
    }
    return Optional.empty();
  }

  /** As {@link Prototype#fittingStart}. */
  List<Parameter> fittingStart(List<List<Parameter>> readings) {
    return furthest(readings, alphabet::symbolOf).iterator().next().arguments();
  }

  /** As {@link Prototype#chooseTypes}. */
  List<String> chooseTypes(List<List<String>> readings) {
    Collection<Choice<String>> choices = furthest(readings, alphabet::symbolNamed);
    Choice<String> best = choices.iterator().next();
    int read = best.arguments().size();
    for (Choice<String> choice : choices) {
      if (read == readings.size() && choice.position().states.get(Automaton.END)) {
        return choice.arguments();
      }
    }
    String given =
        read == readings.size()
            ? "missing"
            : readings.get(read).stream().findFirst().orElse("nothing");
    throw new PluginException(
        "argument " + (read + 1) + " is " + given + expectation(best.position()));
  }

  /** Returns the ways to read as many arguments as can fit, the most preferred first. */
  private <T> Collection<Choice<T>> furthest(List<List<T>> readings, ToIntFunction<T> symbolOf) {
    // Each position keeps the most preferred way to reach it; their number is bounded as well.
    Collection<Choice<T>> choices = List.of(new Choice<>(null, null, start));
    for (List<T> alternatives : readings) {
      Map<BitSet, Choice<T>> reached = new LinkedHashMap<>();
      for (Choice<T> choice : choices) {
        for (T reading : alternatives) {
          Position next = after(choice.position(), symbolOf.applyAsInt(reading));
          if (!next.states.isEmpty() && reached.size() < MAX_KEPT) {
            reached.putIfAbsent(next.states, new Choice<>(choice, reading, next));
          }
        }
      }
      if (reached.isEmpty()) {
        break;
      }
      choices = reached.values();
    }
    return choices;
  }

  private String expectation(Position position) {
    List<String> expected = new ArrayList<>(automaton.expected(position.states));
    expected.replaceAll(
        atom ->
            atom.equals(",")
                ? "the marker ',' (only spaces part the arguments of a prototype)"
                : atom);
    if (position.states.get(Automaton.END)) {
      expected.add("no more arguments");
    }
    return "; expected " + String.join(" or ", expected);
  }

  private Position after(Position position, Parameter argument) {
    return after(position, alphabet.symbolOf(argument));
  }

  private Position after(Position position, int symbol) {
    Position next = position.next[symbol];
    if (next != null) {
      return next;
    }
    BitSet states = automaton.after(position.states, symbol);
    next = kept.get(states);
    if (next == null) {
      next = new Position(states, alphabet.size());
      if (kept.size() >= MAX_KEPT) {
        return next;
      }
      kept.put(states, next);
    }
    position.next[symbol] = next;
    return next;
  }
}
