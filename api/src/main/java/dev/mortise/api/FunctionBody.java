package dev.mortise.api;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The code of a function. It runs on its caller's thread, so it must be thread-safe. */
@FunctionalInterface
public interface FunctionBody {
  /**
   * Runs the function.
   *
   * @param context the context of the plugin that defines the function
   * @param arguments already checked against the prototype
   * @return the result; {@code null} or {@link Value#NOTHING} if the prototype has none
   * @throws Exception to fail the call. A {@link PluginException} reaches the caller unchanged.
   *     Anything else becomes the cause of one with the code FAILURE.
   */
  @Nullable Parameter call(Context context, List<Parameter> arguments) throws Exception;
}
