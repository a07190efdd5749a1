package dev.mortise.bench;

import java.util.Locale;
import java.util.function.DoubleFunction;

/** Prints the rows of the table. */
final class Rows {
  static final double NO_TARGET = Double.NaN;

  private Rows() {}

  static void header() {
    System.out.println(
        "| Work | Baseline | Ours | Baseline | Ratio | Target | Met |\n"
            + "|---|---|---|---|---|---|---|");
  }

  /** Takes nanoseconds. */
  static void time(String work, Series ours, String baseline, Series theirs, double target) {
    atMost(work, ours, baseline, theirs, target, Rows::duration);
  }

  static void memory(String work, Series ours, String baseline, Series theirs, double target) {
    atMost(work, ours, baseline, theirs, target, mebibytes -> Math.round(mebibytes) + " MiB");
  }

  static void count(String work, Series ours, String baseline, Series theirs) {
    atMost(work, ours, baseline, theirs, NO_TARGET, count -> Long.toString(Math.round(count)));
  }

  /** Takes the nanoseconds of one operation. */
  static void rate(String work, Series ours, String baseline, Series theirs, double target) {
    double ratio = theirs.ratioTo(ours);
    print(
        work,
        baseline,
        String.format(Locale.ROOT, "%.1f M/s", 1000 / ours.median()),
        String.format(Locale.ROOT, "%.1f M/s", 1000 / theirs.median()),
        ratio,
        verdict("≥", target, ratio >= target));
  }

  private static void atMost(
      String work,
      Series ours,
      String baseline,
      Series theirs,
      double target,
      DoubleFunction<String> unit) {
    double ratio = ours.ratioTo(theirs);
    print(
        work,
        baseline,
        unit.apply(ours.median()),
        unit.apply(theirs.median()),
        ratio,
        verdict("≤", target, ratio <= target));
  }

  private static String verdict(String relation, double target, boolean isMet) {
    return Double.isNaN(target) ? " | " : relation + " " + target + " | " + (isMet ? "yes" : "no");
  }

  private static void print(
      String work, String baseline, String ours, String theirs, double ratio, String verdict) {
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %s | %s | %.2f | %s |%n",
        work,
        baseline,
        ours,
        theirs,
        ratio,
        verdict);
  }

  private static String duration(double nanos) {
    double scaled = nanos < 1e3 ? nanos : nanos < 1e6 ? nanos / 1e3 : nanos / 1e6;
    return String.format(
        Locale.ROOT,
        scaled < 100 ? "%.1f %s" : "%,.0f %s",
        scaled,
        nanos < 1e3 ? "ns" : nanos < 1e6 ? "µs" : "ms");
  }
}
