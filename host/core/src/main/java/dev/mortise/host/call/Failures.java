package dev.mortise.host.call;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;

/** Turns whatever plugin code throws into an interruption, and into words. */
public final class Failures {
  private static final int MAX_CAUSES = 8;

  private Failures() {}

  public static PluginException of(Throwable thrown) {
    if (thrown instanceof PluginException interruption) {
      return interruption;
    }
    if (thrown instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    return new PluginException(withRemedy(describe(thrown)), thrown);
  }

  /** Adds what to do about a missing class to a description that tells of one. */
  public static String withRemedy(String text) {
    String remedy =
        "; shade the library into the JAR or put it in the plugin's lib/ folder, list its package"
            + " in Mortise-Imports if a plugin exports it, or have the application share it";
    return text.contains("ClassNotFoundException")
            && text.contains("NoClassDefFoundError")
            && !text.contains(remedy)
        ? text + remedy
        : text;
  }

  /** Returns a throwable's message, with those of its causes that add something. */
  public static String describe(Throwable thrown) {
    if (thrown instanceof PluginException interruption) {
      boolean plain = interruption.interruption().equals(Interruption.FAILURE);
      return (plain ? "" : interruption.interruption() + ": ") + interruption.getMessage();
    }
    try {
      StringBuilder text = new StringBuilder(thrown.toString());
      Throwable cause = thrown.getCause();
      for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
        if (text.indexOf(cause.toString()) < 0) {
          text.append(", caused by ").append(cause);
        }
      }
      return text.toString();
    } catch (RuntimeException | LinkageError | StackOverflowError unprintable) {
      return thrown.getClass().getName();
    }
  }
}
