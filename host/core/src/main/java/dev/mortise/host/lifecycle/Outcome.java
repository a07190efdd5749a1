package dev.mortise.host.lifecycle;

import java.util.Set;

/** How one attempt at a plan ended. */
sealed interface Outcome {
  record Committed() implements Outcome {}

  /** A new plugin failed, and has that as its problem now. */
  record NewcomerFailed() implements Outcome {}

  /** Some running plugins could not be made ready to leave. */
  record Blocked(Set<String> plugins, String reason) implements Outcome {}
}
