package dev.mortise.host.text;

import dev.mortise.api.value.PluginException;
import org.eclipse.aether.util.version.GenericVersionScheme;
import org.eclipse.aether.version.InvalidVersionSpecificationException;
import org.eclipse.aether.version.VersionConstraint;
import org.jspecify.annotations.Nullable;

/** Versions and ranges as Maven has them, except that a bare version is a lower bound. */
public final class Versions {
  private Versions() {}

  /** No version is lower than any. */
  public static int compare(@Nullable String a, @Nullable String b) {
    if (a == null || b == null) {
      return Boolean.compare(a != null, b != null);
    }
    try {
      GenericVersionScheme scheme = new GenericVersionScheme();
      return scheme.parseVersion(a).compareTo(scheme.parseVersion(b));
    } catch (InvalidVersionSpecificationException e) {
      throw new PluginException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Raises FAILURE for a bad range. */
  public static boolean contains(String range, @Nullable String version) {
    String text = range.strip();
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
      return version != null && constraint.containsVersion(scheme.parseVersion(version));
    } catch (InvalidVersionSpecificationException e) {
      throw new PluginException("'" + range + "' is not a version range: " + e.getMessage(), e);
    }
  }
}
