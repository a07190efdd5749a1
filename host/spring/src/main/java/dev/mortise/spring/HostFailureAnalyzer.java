package dev.mortise.spring;

import dev.mortise.host.settings.ConfigurationException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Reports a wrong setting or a client that does not fit in words, with no stack trace. */
final class HostFailureAnalyzer extends AbstractFailureAnalyzer<ConfigurationException> {
  @Override
  protected FailureAnalysis analyze(Throwable failure, ConfigurationException cause) {
    return new FailureAnalysis("The plugin host cannot start: " + cause.reason(), null, cause);
  }
}
