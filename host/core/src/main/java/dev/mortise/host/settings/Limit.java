package dev.mortise.host.settings;

/**
 * A limit that {@code HostBuilder.limit} can change. Each constant gives its default, and each must
 * be at least 1.
 */
public enum Limit {
  /** How deep calls may nest: 256. */
  CALL_DEPTH("callDepth", 256),
  /** How many events may wait at one address: 1,000,000. */
  EVENTS("events", 1_000_000),
  /** The size of a JAR, in bytes: 2 GiB. */
  JAR_BYTES("jarBytes", 2L << 30),
  /** The uncompressed size of a class, a manifest or a service file, in bytes: 64 MiB. */
  ENTRY_BYTES("entryBytes", 64L << 20),
  /** How long an upgrade waits for running calls before it is refused, in milliseconds: 10 s. */
  DRAIN_MILLIS("drainMillis", 10_000),
  /** How long each lifecycle callback may take, in milliseconds: 60 s. */
  LIFECYCLE_MILLIS("lifecycleMillis", 60_000),
  /**
   * How long a process may keep others from running before the host warns, in milliseconds: 5 s.
   */
  TURN_MILLIS("turnMillis", 5_000);

  private final String key;
  private final long defaultValue;

  Limit(String key, long defaultValue) {
    this.key = key;
    this.defaultValue = defaultValue;
  }

  /** Returns its key under {@code limits} in the configuration file. */
  public String key() {
    return key;
  }

  /** Returns the value that holds unless another is set. */
  public long defaultValue() {
    return defaultValue;
  }
}
