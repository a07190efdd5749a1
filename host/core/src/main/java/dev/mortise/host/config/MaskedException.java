package dev.mortise.host.config;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of an exception that would show a secret. It prints as the original does, with
 * that one's class name and stack trace, but without the secret.
 */
public final class MaskedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String heading;
  private final transient @Nullable Throwable original;

  private MaskedException(Throwable original, Secrets secrets, @Nullable Throwable cause) {
    super(messageOf(original, secrets), cause);
    this.heading = original.getClass().getName() + secrets.hide(afterClassName(original));
    this.original = original;
  }

  /** Returns what an exception takes the place of, or else that exception. */
  public static Throwable unmasked(Throwable thrown) {
    return thrown instanceof MaskedException masked
        ? requireNonNullElse(masked.original, thrown)
        : thrown;
  }

  /**
   * Copies those exceptions in a tree of causes and suppressed exceptions that show a secret, or
   * that lead to one that does. The copy of a {@link PluginException} is one too.
   */
  static Throwable copyOf(Throwable thrown, Secrets secrets) {
    return copyOf(thrown, secrets, newIdentitySet());
  }

  private static Throwable copyOf(Throwable thrown, Secrets secrets, Set<Throwable> copied) {
    if (!leadsToSecret(thrown, secrets)) {
      return thrown;
    }
    copied.add(thrown);
    Throwable cause = thrown.getCause();
    cause = cause == null || copied.contains(cause) ? null : copyOf(cause, secrets, copied);
    Throwable copy;
    if (thrown instanceof PluginException failure) {
      PluginException masked =
          new PluginException(failure.interruption(), secrets.hide(failure.reason()), cause);
      masked.initCallChain(failure.callChain());
      copy = masked;
    } else {
      copy = new MaskedException(unmasked(thrown), secrets, cause);
    }
    copy.setStackTrace(thrown.getStackTrace());
    for (Throwable suppressed : thrown.getSuppressed()) {
      if (!copied.contains(suppressed)) {
        copy.addSuppressed(copyOf(suppressed, secrets, copied));
      }
    }
    return copy;
  }

  private static boolean leadsToSecret(Throwable root, Secrets secrets) {
    Set<Throwable> seen = newIdentitySet();
    Deque<Throwable> open = new ArrayDeque<>();
    open.add(root);
    while (!open.isEmpty()) {
      Throwable thrown = open.remove();
      if (seen.add(thrown)) {
        String text = ownText(thrown);
        if (!secrets.hide(text).equals(text)) {
          return true;
        }
        if (thrown.getCause() != null) {
          open.add(thrown.getCause());
        }
        Collections.addAll(open, thrown.getSuppressed());
      }
    }
    return false;
  }

  /** The names of classes and calls do not count, although a password may be a part of one. */
  private static String ownText(Throwable thrown) {
    if (thrown.getClass() == PluginException.class) {
      return ((PluginException) thrown).reason();
    }
    return afterClassName(thrown) + "\n" + readMessage(thrown);
  }

  private static String afterClassName(Throwable thrown) {
    try {
      String text = thrown.toString();
      String name = unmasked(thrown).getClass().getName();
      return text.startsWith(name) ? text.substring(name.length()) : ": " + text;
    } catch (RuntimeException | LinkageError | StackOverflowError unprintable) {
      return "";
    }
  }

  private static @Nullable String messageOf(Throwable thrown, Secrets secrets) {
    String message = readMessage(thrown);
    return message.isEmpty() ? null : secrets.hide(message);
  }

  private static String readMessage(Throwable thrown) {
    try {
      return requireNonNullElse(thrown.getMessage(), "");
    } catch (RuntimeException | LinkageError | StackOverflowError unprintable) {
      return "";
    }
  }

  private static Set<Throwable> newIdentitySet() {
    return Collections.newSetFromMap(new IdentityHashMap<>());
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // The class name is the original's.
  public String toString() {
    return heading;
  }
}
