package dev.mortise.host.typed;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One proof that what one side sends, the other can read. It remembers pairs, as records may recur.
 */
final class Fit {
  private final Set<List<Codec>> assumed = new HashSet<>();

  @Nullable String misfit(Codec sender, Codec receiver) {
    if (sender instanceof Containers.Maybe maybe) {
      return receiver instanceof Containers.Maybe
          ? misfit(maybe.content, receiver)
          : receiver instanceof Scalars.Raw ? null : receiver.mismatch(sender);
    }
    if (receiver instanceof Containers.Maybe maybe) {
      return misfit(sender, maybe.content);
    }
    if (sender instanceof Scalars.Raw
        || receiver instanceof Scalars.Raw
        || !assumed.add(List.of(sender, receiver))) {
      return null;
    }
    return sender.atom.equals(receiver.atom)
        ? receiver.cannotRead(sender, this)
        : receiver.mismatch(sender);
  }
}
