package dev.mortise.host.wiring;

import dev.mortise.host.call.Use;
import java.util.List;
import java.util.Map;

/**
 * The result of resolution.
 *
 * @param order the plugins that run, providers first
 * @param verdicts for each of the others
 * @param links for each use of the plugins that run
 */
public record Wiring<C extends Candidate>(
    List<C> order, Map<Candidate, Verdict> verdicts, Map<Use, Link> links) {}
