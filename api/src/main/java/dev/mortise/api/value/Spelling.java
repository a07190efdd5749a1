package dev.mortise.api.value;

/** The forms of names, checked without regular expressions because calls make keywords. */
final class Spelling {
  private Spelling() {}

  static boolean isCapitals(String text) {
    return !text.isEmpty() && isUpper(text.charAt(0)) && restIs(text, false, true);
  }

  static boolean isPluginName(String text) {
    return !text.isEmpty() && isLower(text.charAt(0)) && restIs(text, true, false);
  }

  static boolean isEntryName(String text) {
    return !text.isEmpty() && isLower(text.charAt(0)) && restIs(text, true, true);
  }

  private static boolean restIs(String text, boolean lower, boolean upper) {
    for (int i = 1; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!(c == '_' || (c >= '0' && c <= '9') || (lower && isLower(c)) || (upper && isUpper(c)))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isLower(char c) {
    return c >= 'a' && c <= 'z';
  }

  private static boolean isUpper(char c) {
    return c >= 'A' && c <= 'Z';
  }
}
