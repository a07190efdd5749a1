package dev.mortise.host.scenario.shared;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.Value;
import java.util.List;
import java.util.stream.Stream;

/**
 * One unit of load, at one hop of its route. Each hop is a plugin that takes a coin from the hop
 * before it, does an action, and passes the coin on. It crosses plugins as text.
 */
public record Operation(long id, int index, List<Hop> route) {
  /** The slots of a hop's effects: its first, its last, and the first of those of its action. */
  public static final int BEGIN = 0;

  public static final int END = 1;
  public static final int ACTION = 2;

  /** The slot of the effect that a timer applies to its own plugin before it makes the call. */
  public static final int TICK = 9;

  /**
   * A plugin on the route.
   *
   * @param way how it is called
   * @param via the plugin in between, for {@link Feature#PLUGIN_TYPE}
   */
  public record Hop(int plugin, Feature way, int via, Feature action) {
    @Override
    public String toString() {
      return plugin + ":" + way + ":" + via + ":" + action;
    }

    static Hop parse(String text) {
      String[] parts = text.split(":", -1);
      return new Hop(
          Integer.parseInt(parts[0]),
          Feature.valueOf(parts[1]),
          Integer.parseInt(parts[2]),
          Feature.valueOf(parts[3]));
    }
  }

  public Hop hop() {
    return route.get(index);
  }

  public boolean hasNext() {
    return index + 1 < route.size();
  }

  public Operation next() {
    return new Operation(id, index + 1, route);
  }

  /** Returns the name of a function of this hop's plugin. */
  public String function(String entry) {
    return Role.name(hop().plugin()) + "." + entry;
  }

  /** Returns the number of one of this hop's effects: in decimal, the id, the hop and the slot. */
  public long effect(int slot) {
    return id * 100 + index * 10L + slot;
  }

  public Value encode() {
    return Value.of(toString());
  }

  @Override
  public String toString() {
    return id + " " + index + " " + route.stream().map(Hop::toString).collect(joining(" "));
  }

  public static Operation parse(String text) {
    String[] parts = text.split(" ", -1);
    return new Operation(
        Long.parseLong(parts[0]),
        Integer.parseInt(parts[1]),
        Stream.of(parts).skip(2).map(Hop::parse).toList());
  }
}
