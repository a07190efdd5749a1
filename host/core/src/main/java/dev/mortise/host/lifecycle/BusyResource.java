package dev.mortise.host.lifecycle;

import dev.mortise.host.call.Failures;
import java.net.BindException;
import java.nio.channels.OverlappingFileLockException;
import java.util.List;
import java.util.Locale;
import javax.management.InstanceAlreadyExistsException;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a new version that failed because the old one still holds a port, a file or a name.
 */
final class BusyResource {
  private static final int MAX_CAUSES = 16;

  /** Libraries often report these in exceptions of their own. A match only adds a hint. */
  private static final List<String> WORDS =
      List.of(
          "already in use",
          "is locked",
          "failed to bind",
          "lock held by",
          "another instance",
          "another process");

  private BusyResource() {}

  static boolean isCauseOf(@Nullable Throwable thrown) {
    Throwable cause = thrown;
    for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
      String text = Failures.describe(cause).toLowerCase(Locale.ROOT);
      if (cause instanceof BindException
          || cause instanceof OverlappingFileLockException
          || cause instanceof InstanceAlreadyExistsException
          || WORDS.stream().anyMatch(text::contains)) {
        return true;
      }
    }
    return false;
  }

  static String remedy(String plugin) {
    return "the old version was still running; if that holds the port or the file, call"
        + " plugin.exclusive() in configure, or add \"exclusive\": [\""
        + plugin
        + "\"] to mortise.json";
  }
}
