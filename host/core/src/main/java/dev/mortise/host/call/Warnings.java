package dev.mortise.host.call;

import org.jspecify.annotations.Nullable;

/** Where problems go that have no caller to be raised in. Usable from any thread; never throws. */
@FunctionalInterface
public interface Warnings {
  void warn(String message, @Nullable Throwable cause);

  /** Reports that something, described in words, threw. */
  default void threw(String what, Throwable thrown) {
    warn(what + " failed: " + Failures.describe(thrown), thrown);
  }
}
