package dev.mortise.flink;

import dev.mortise.host.settings.ConfigurationException;
import java.io.File;
import java.io.Serializable;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a host is made from. Tasks with equal settings share a host. The settings travel in the job,
 * so they hold references to secrets and never their values.
 */
record HostSettings(
    Path folder,
    boolean watch,
    Duration interval,
    @Nullable Path lockFile,
    @Nullable String dataRoot,
    Map<String, String> options)
    implements Serializable {
  static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(2);

  HostSettings {
    if (interval.toMillis() < 1) {
      throw new ConfigurationException("the watch interval must be at least 1 ms, not " + interval);
    }
    for (String option : options.keySet()) {
      if (!option.matches("[a-z][a-z0-9_]*\\.[a-z]\\w*")) {
        throw new ConfigurationException(
            "'" + option + "' is not an option's name; write plugin.entry");
      }
    }
    options = Collections.unmodifiableMap(new TreeMap<>(options));
  }

  /** Reads a path or a URI. A relative path is relative to this JVM's working directory. */
  static Path location(String text) {
    if (text.isBlank()) {
      throw new ConfigurationException("a location is empty; give a path or a URI");
    }
    Path path = new Path(text);
    URI uri = path.toUri();
    if (uri.getAuthority() != null && uri.getAuthority().matches(".*:.*@.*")) {
      throw new ConfigurationException(
          "a location holds a password; give it to Flink's file system in Flink's configuration");
    }
    return uri.getScheme() == null && !path.isAbsolute()
        ? Path.fromLocalFile(new File(text))
        : path;
  }

  /** Returns whether an option's text refers to the environment or a file of the worker. */
  static boolean isReference(String text) {
    return text.contains("${");
  }

  boolean hasReferences() {
    return options.values().stream().anyMatch(HostSettings::isReference);
  }

  @Override
  public String toString() {
    return folder.toString();
  }
}
