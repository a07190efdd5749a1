package dev.mortise.host.config;

import dev.mortise.api.function.Caller;
import dev.mortise.api.value.Parameter;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A process to start with the host.
 *
 * @param arguments makes the arguments once the function's prototype is known
 * @param origin where it was configured, for messages
 */
public record ProcessSetting(
    String function,
    @Nullable String scheduler,
    Function<Caller, Parameter[]> arguments,
    String origin) {}
