package dev.mortise.host.wiring;

import dev.mortise.host.status.PluginState;
import java.util.List;

/**
 * Why a plugin does not run.
 *
 * @param culprits the other plugins without which this verdict would be different
 */
public record Verdict(PluginState state, String reason, List<Candidate> culprits) {
  Verdict(PluginState state, String reason) {
    this(state, reason, List.of());
  }
}
