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

  /**
   * Release 0.1 ignored {@code @Nullable}, so two methods that use only its types must still load
   * when one side has the annotation. There, a null that the receiver cannot take fails the call.
   */
  private final boolean provesNullable;

  Fit(boolean provesNullable) {
    this.provesNullable = provesNullable;
  }

  @Nullable String misfit(Codec sender, Codec receiver) {
    if (sender instanceof Containers.Maybe maybe) {
      return receiver instanceof Containers.Maybe
              || receiver instanceof Scalars.Raw
              || receiver instanceof JsonCodec
              || (!maybe.isOptional && !provesNullable)
          ? misfit(maybe.content, receiver)
          : sender.javaName
              + " does not fit "
              + receiver.javaName
              + "; receive it as an Optional, or mark it @Nullable";
    }
    if (receiver instanceof Containers.Maybe maybe) {
      return misfit(sender, maybe.content);
    }
    if (sender instanceof Scalars.Raw
        || receiver instanceof Scalars.Raw
        || !assumed.add(List.of(sender, receiver))) {
      return null;
    }
    return sender.atom.equals(receiver.atom) || receiver instanceof JsonCodec
        ? receiver.cannotRead(sender, this)
        : receiver.mismatch(sender);
  }
}
