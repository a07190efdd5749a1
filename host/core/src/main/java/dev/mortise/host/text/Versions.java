package dev.mortise.host.text;

import dev.mortise.api.value.PluginException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.aether.util.version.GenericVersionScheme;
import org.eclipse.aether.version.InvalidVersionSpecificationException;
import org.eclipse.aether.version.VersionConstraint;
import org.jspecify.annotations.Nullable;

/**
 * Versions and ranges as Maven has them, except that a bare version is a lower bound, and that a
 * prefix as in {@code v1.2} does not count. Maven would sort that below every number.
 */
public final class Versions {
  private static final Pattern PREFIX =
      Pattern.compile("(?i)(?<![^\\s\\[(,])(v|ver|version|r|rel|release)[-_.]?v?(?=\\d)");
  private static final Pattern LETTERED_BOUND =
      Pattern.compile("(?<![^\\s\\[(,])[^\\s\\[\\](),\\d]++\\d[^\\s\\[\\](),]*+");

  private Versions() {}

  private static String plain(String versionOrRange) {
    return PREFIX.matcher(versionOrRange).replaceAll("");
  }

  /** No version is lower than any. */
  public static int compare(@Nullable String a, @Nullable String b) {
    if (a == null || b == null) {
      return Boolean.compare(a != null, b != null);
    }
    try {
      GenericVersionScheme scheme = new GenericVersionScheme();
      return scheme.parseVersion(plain(a)).compareTo(scheme.parseVersion(plain(b)));
    } catch (InvalidVersionSpecificationException e) {
      throw new PluginException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * Returns why a version does not meet a range, as words to follow its owner's name; null if it
   * does. Raises FAILURE for a bad range.
   */
  public static @Nullable String objection(String range, @Nullable String version) {
    String text = plain(range.strip());
    try {
      GenericVersionScheme scheme = new GenericVersionScheme();
      boolean bare = !text.startsWith("[") && !text.startsWith("(");
      if (bare && !text.matches("\\w[\\w.+-]*")) {
        throw new PluginException(
            "'"
                + range
                + "' is not a version range: write one such as [1.2,2), or 1.2 for that version or"
                + " later");
      }
      VersionConstraint constraint = scheme.parseVersionConstraint(bare ? "[" + text + ",)" : text);
      if (version == null) {
        return "declares no version";
      }
      String number = plain(version);
      Matcher lettered = LETTERED_BOUND.matcher(text);
      if (Character.isDigit(number.charAt(0)) && lettered.find()) {
        return "cannot be compared with '"
            + lettered.group()
            + "'; begin the bound with its number";
      }
      return constraint.containsVersion(scheme.parseVersion(number))
          ? null
          : "is outside that range";
    } catch (InvalidVersionSpecificationException e) {
      throw new PluginException("'" + range + "' is not a version range: " + e.getMessage(), e);
    }
  }
}
