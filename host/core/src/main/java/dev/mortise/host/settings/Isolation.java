package dev.mortise.host.settings;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Settings for the JVMs in which the plugins of an isolated folder run. Immutable.
 *
 * <pre>{@code
 * Isolation small = Isolation.defaults().withHeap("64m").withCallLimit(Duration.ofSeconds(3));
 * Host host = Host.builder().isolatedFolder(Path.of("apart"), small).start();
 * }</pre>
 *
 * @since 0.2.0
 */
public final class Isolation {
  private static final Isolation DEFAULTS = new Isolation(null, Duration.ofMinutes(1), List.of());

  private final @Nullable String heap;
  private final Duration callLimit;
  private final List<String> jvmOptions;

  private Isolation(@Nullable String heap, Duration callLimit, List<String> jvmOptions) {
    this.heap = heap;
    this.callLimit = callLimit;
    this.jvmOptions = jvmOptions;
  }

  /**
   * Returns the default settings: the JVM's own choice of heap size, a call limit of one minute,
   * and no JVM options.
   */
  public static Isolation defaults() {
    return DEFAULTS;
  }

  /**
   * Returns a copy with this maximum heap size, written as for {@code -Xmx}.
   *
   * @throws ConfigurationException unless it is a number with k, m or g, such as {@code 64m}
   */
  public Isolation withHeap(String size) {
    if (!Pattern.matches("[1-9][0-9]{0,11}[kKmMgG]", size)) {
      throw new ConfigurationException(
          "'" + size + "' is not a heap size; write a number with k, m or g, such as 64m");
    }
    return new Isolation(size, callLimit, jvmOptions);
  }

  /**
   * Returns a copy with this limit on how long a call may run before the host kills its JVM. Time
   * that the call spends in other plugins does not count.
   *
   * @throws ConfigurationException if it is less than a millisecond
   */
  public Isolation withCallLimit(Duration limit) {
    if (limit.compareTo(Duration.ofMillis(1)) < 0) {
      throw new ConfigurationException("the call limit (callMillis) must be at least 1 ms");
    }
    return new Isolation(heap, limit, jvmOptions);
  }

  /**
   * Returns a copy with these options for the {@code java} command. They follow those that the host
   * passes, and so override them. Other users of the machine can read them, so keep secrets out.
   *
   * @throws ConfigurationException if one is not a whole option, such as {@code
   *     --add-opens=java.base/java.nio=ALL-UNNAMED}, or would change what the JVM runs
   */
  public Isolation withJvmOptions(List<String> options) {
    for (String option : options) {
      if (!option.startsWith("-") || option.indexOf('\0') >= 0) {
        throw new ConfigurationException(
            "'" + option + "' is not a JVM option; each begins with -, and has its value after =");
      }
      if (Pattern.matches("-(jar|cp|classpath|m|-module|-class-path)(=.*)?", option)) {
        throw new ConfigurationException(
            "the JVM option "
                + option
                + " would change what runs; put libraries in the plugin's lib/ folder");
      }
    }
    return new Isolation(heap, callLimit, List.copyOf(options));
  }

  /** Returns the largest heap; empty for the JVM's own choice. */
  public Optional<String> heap() {
    return Optional.ofNullable(heap);
  }

  /** Returns how long a call may run. */
  public Duration callLimit() {
    return callLimit;
  }

  /** Returns the options for the {@code java} command. */
  public List<String> jvmOptions() {
    return jvmOptions;
  }
}
