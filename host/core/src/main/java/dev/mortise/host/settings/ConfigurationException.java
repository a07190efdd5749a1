package dev.mortise.host.settings;

import dev.mortise.api.value.PluginException;
import org.jspecify.annotations.Nullable;

/** The host was configured wrongly. The message names the file and line, where there is one. */
public final class ConfigurationException extends PluginException {
  private static final long serialVersionUID = 1;

  /** Makes the exception. */
  public ConfigurationException(String reason, @Nullable Throwable cause) {
    super(reason, cause);
  }

  /** Makes the exception, with no cause. */
  public ConfigurationException(String reason) {
    super(reason);
  }
}
