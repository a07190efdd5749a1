package dev.mortise.host.lifecycle;

import dev.mortise.host.call.Use;
import dev.mortise.host.typed.BoundInterface;
import dev.mortise.host.wiring.Link;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * An interface of the application's whose plugin may be absent. Its methods are served together or
 * not at all. Callers hold the monitor of the {@link Application}.
 */
final class OptionalBinding {
  private final BoundInterface<?> bound;

  /** Why the running plugin does not fit; empty if it does, or if none runs. */
  private String misfit = "";

  private String reported = "";

  OptionalBinding(BoundInterface<?> bound) {
    this.bound = bound;
  }

  void connect(Function<Use, Link> prover) {
    List<Use> uses = bound.uses();
    List<Link> links = uses.stream().map(prover).toList();
    Optional<Link> unserved = links.stream().filter(link -> link.function() == null).findFirst();
    for (int i = 0; i < uses.size(); i++) {
      unserved.orElse(links.get(i)).applyTo(uses.get(i));
    }
    misfit = unserved.filter(link -> link.provider() != null).map(Link::problem).orElse("");
  }

  /** Returns a warning about a plugin that does not fit, once for each misfit. */
  Optional<String> takeWarning() {
    boolean isNews = !misfit.isEmpty() && !misfit.equals(reported);
    reported = misfit;
    return isNews
        ? Optional.of("the optional " + bound.get() + " stays absent: the application " + misfit)
        : Optional.empty();
  }
}
