package dev.mortise.host.config;

import dev.mortise.api.value.Value;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Options from one source. A later layer overrides an earlier one.
 *
 * @param file the configuration file, if it is one that is read again
 * @param otherKeys the rest of that file, which takes effect only at start
 */
public record OptionLayer(
    @Nullable Path file, Map<String, OptionSetting> options, Map<String, Value> otherKeys) {
  public static OptionLayer of(Map<String, OptionSetting> options) {
    return new OptionLayer(null, options, Map.of());
  }
}
