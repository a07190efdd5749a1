package dev.mortise.host.status;

import dev.mortise.api.value.PluginException;
import java.util.List;
import java.util.Optional;

/**
 * What a function takes and returns, as data. It is for an integration that maps functions to types
 * of its own, such as those of SQL. Get it from {@link Declaration#shape}. It is immutable, and
 * keeps no plugin class in memory. Only the host implements this.
 *
 * @since 0.2.0
 */
public interface FunctionShape {
  /** Returns the prototype. */
  String prototype();

  /**
   * Returns the types that the result can have, as the prototype writes them, such as {@code INT}
   * or {@code VALUE}; empty if the function has no result.
   */
  List<String> resultTypes();

  /**
   * Picks one type for each argument so that the prototype accepts the call. It prefers the earlier
   * candidates, beginning with the first argument.
   *
   * @param candidates for each argument, the types that it could be passed as, spelled as by {@link
   *     dev.mortise.api.value.Parameter#typeName}
   * @throws PluginException FAILURE, naming the argument, if no choice fits
   */
  List<String> chooseArgumentTypes(List<List<String>> candidates);

  /** Returns whether the function is a published method, and so has Java types. */
  boolean isTyped();

  /**
   * Returns the types of a published method's parameters, leaving out a {@code Context}; empty for
   * any other function.
   */
  List<ValueShape> parameters();

  /**
   * Returns the type of a published method's result; empty if that is {@code void}, and for any
   * other function.
   */
  Optional<ValueShape> result();

  /** Returns JSON that {@code Host.readShape} reads, in this JVM or another. */
  String toJson();
}
