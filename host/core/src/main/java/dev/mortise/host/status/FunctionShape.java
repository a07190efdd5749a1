package dev.mortise.host.status;

import dev.mortise.api.value.PluginException;
import java.util.List;
import java.util.Optional;

/**
 * What a function takes and returns, as data, for a program that maps functions to types of its
 * own. It is immutable and pins no plugin code. Only the host implements this.
 *
 * @since 0.2.0
 */
public interface FunctionShape {
  /** Returns the prototype. */
  String prototype();

  /**
   * Returns the types and families that the result can have, as the prototype writes them; empty if
   * the function has no result.
   */
  List<String> resultTypes();

  /**
   * Picks one type for each argument so that the prototype accepts the call. Earlier types are
   * preferred, from the left.
   *
   * @param candidates for each argument, the types that it could be given as, in the spelling of
   *     {@link dev.mortise.api.value.Parameter#typeName}
   * @throws PluginException FAILURE, naming the argument, if no choice fits
   */
  List<String> chooseArgumentTypes(List<List<String>> candidates);

  /** Returns whether the function is a published method, and so has Java types. */
  boolean isTyped();

  /** Returns a published method's parameters, without a {@code Context}; otherwise none. */
  List<ValueShape> parameters();

  /** Returns a published method's result; empty if it is {@code void}, or no published method. */
  Optional<ValueShape> result();

  /** Returns JSON that {@code Host.readShape} reads, in this JVM or another. */
  String toJson();
}
