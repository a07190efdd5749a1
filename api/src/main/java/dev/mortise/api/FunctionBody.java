package dev.mortise.api;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The code of a function. It runs on its caller's thread, and so may run on several at once. */
@FunctionalInterface
public interface FunctionBody {
  /**
   * Runs the function. A {@link PluginException} reaches the caller unchanged; anything else thrown
   * becomes the cause of a FAILURE.
   *
   * @param context the context of the plugin that defines the function
   * @param arguments already checked against the prototype
   * @return the result; {@code null} or {@link Value#NOTHING} if the prototype has none
   */
  @Nullable Parameter call(Context context, List<Parameter> arguments) throws Exception;
}
