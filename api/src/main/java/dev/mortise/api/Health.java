package dev.mortise.api;

import static java.util.Objects.requireNonNull;

/**
 * How well a plugin can do its work, as reported with {@link Context#reportHealth}.
 *
 * @param level how well
 * @param detail why, for an operator to read; may be empty
 * @since 0.2.0
 */
public record Health(Level level, String detail) {
  /** The levels, from best to worst. */
  public enum Level {
    /** It does all of its work. */
    UP,
    /** It does its work in part, or slowly. */
    DEGRADED,
    /** It cannot do its work. */
    DOWN
  }

  /**
   * Creates a report.
   *
   * @throws NullPointerException if an argument is null
   */
  public Health {
    requireNonNull(level, "level");
    requireNonNull(detail, "detail");
  }

  /** Returns the health of a plugin that does all of its work. */
  public static Health up() {
    return new Health(Level.UP, "");
  }

  /** Returns the health of a plugin that does its work in part, or slowly. */
  public static Health degraded(String detail) {
    return new Health(Level.DEGRADED, detail);
  }

  /** Returns the health of a plugin that cannot do its work. */
  public static Health down(String detail) {
    return new Health(Level.DOWN, detail);
  }

  @Override
  public String toString() {
    return detail.isEmpty() ? level.name() : level.name() + ": " + detail;
  }
}
