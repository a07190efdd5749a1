package dev.mortise.host.wiring;

import dev.mortise.host.status.PluginState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why a plugin does not run.
 *
 * @param culprits the other plugins without which this verdict would be different
 * @param awaited for a plugin that waits for another, the one at the end of that chain
 */
public record Verdict(
    PluginState state, String reason, List<Candidate> culprits, @Nullable Candidate awaited) {
  static Verdict waiting(String reason, @Nullable Candidate awaited) {
    return new Verdict(PluginState.WAITING, reason, List.of(), awaited);
  }

  public Verdict(PluginState state, String reason, List<Candidate> culprits) {
    this(state, reason, culprits, null);
  }

  Verdict(PluginState state, String reason) {
    this(state, reason, List.of());
  }
}
