package dev.mortise.host.text;

import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Finds the name that someone probably meant. An instance serves a series of mistakes, on any
 * thread, and bounds their total cost.
 */
public final class Suggestions {
  private static final int FEW_NAMES = 64;
  private static final int MAX_COMPARISONS = 200_000;
  private static final int LONGEST_NAME = 256;

  private final AtomicLong compared = new AtomicLong();

  /**
   * As {@link #didYouMean}, until the searches among many names have used up their allowance. So
   * many mistakes among many names do not cost their product.
   */
  public String next(String given, Collection<String> known) {
    boolean affordable =
        known.size() <= FEW_NAMES || compared.getAndAdd(known.size()) < MAX_COMPARISONS;
    return affordable ? didYouMean(given, known) : "";
  }

  /** Returns {@code "; did you mean x?"}, or empty text if nothing is close. */
  public static String didYouMean(String given, Collection<String> known) {
    if (given.length() > LONGEST_NAME) {
      return "";
    }
    String wanted = given.toLowerCase(Locale.ROOT);
    String best = null;
    int least = Math.min(Math.min(3, 1 + wanted.length() / 4) + 1, wanted.length());
    for (String name : new TreeSet<>(known)) {
      String candidate = name.toLowerCase(Locale.ROOT);
      if (name.equals(given)) {
        continue;
      }
      int distance =
          candidate.endsWith("." + wanted) || (wanted.length() > 3 && candidate.startsWith(wanted))
              ? 1
              : distance(wanted, candidate, least);
      if (distance < least) {
        least = distance;
        best = name;
      }
    }
    return best == null ? "" : "; did you mean " + best + "?";
  }

  /** Edit distance in which swapping two neighbours is one edit. */
  private static int distance(String a, String b, int enough) {
    if (Math.abs(a.length() - b.length()) >= enough) {
      return enough;
    }
    int[] older = new int[b.length() + 1];
    int[] above = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int[] row = new int[b.length() + 1];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        row[j] =
            Math.min(
                Math.min(above[j], row[j - 1]) + 1,
                above[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          row[j] = Math.min(row[j], older[j - 2] + 1);
        }
      }
      older = above;
      above = row;
    }
    return above[b.length()];
  }
}
