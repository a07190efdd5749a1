package dev.mortise.host.call;

import dev.mortise.api.value.Parameter;
import dev.mortise.host.prototype.IntArguments;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Makes the list that a function's body gets. The body may keep it, and the caller may reuse its
 * array. A Java null is kept, for the check to name.
 */
public final class Arguments {
  private Arguments() {}

  public static List<Parameter> of(Parameter only) {
    if (IntArguments.canHold(only)) {
      return new IntArguments(only.asLong());
    }
    return only != null ? List.of(only) : Collections.singletonList(only);
  }

  public static List<Parameter> of(Parameter first, Parameter second) {
    if (IntArguments.canHold(first) && IntArguments.canHold(second)) {
      return new IntArguments(first.asLong(), second.asLong());
    }
    return first != null && second != null
        ? List.of(first, second)
        : Collections.unmodifiableList(Arrays.asList(first, second));
  }

  /** A short list has no array, so where this is inlined the caller's need not be made. */
  public static List<Parameter> copyOf(Parameter[] arguments) {
    if (arguments.length == 1 && arguments[0] != null) {
      return List.of(arguments[0]);
    }
    if (arguments.length == 2 && arguments[0] != null && arguments[1] != null) {
      return List.of(arguments[0], arguments[1]);
    }
    return arguments.length == 0
        ? List.of()
        : Collections.unmodifiableList(Arrays.asList(arguments.clone()));
  }
}
