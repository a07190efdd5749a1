package dev.mortise.host.call;

import org.jspecify.annotations.Nullable;

/**
 * A body whose result may be {@code @Nullable}. Release 0.1 ignored that annotation, so a use that
 * takes no null must still load. For such a use, a null fails the call.
 */
public interface FormerlyNonNull {
  /** Returns the prototype without its {@code ?}; null if this does not apply. */
  @Nullable String formerPrototype();
}
