package dev.mortise.spring;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The host's settings. They are those of {@code mortise.json}, and paths are relative to the
 * working directory.
 *
 * @param config A mortise.json to read before the other properties are applied.
 * @param folders Plugin folders. With none, and no configuration file, "plugins" is used if it
 *     exists or is to be watched.
 * @param isolated Folders whose plugins each run in a JVM of their own.
 * @param watch Whether to rescan when the folders change. By default the host does not.
 * @param disabled Names of plugins that must not start.
 * @param exclusive Names of plugins whose old version stops before the new one starts.
 * @param share Packages of the application that every plugin sees, with their sub-packages.
 * @param shareLogging Whether every plugin in this JVM sees the application's SLF4J, Log4j and
 *     Commons Logging.
 * @param options Options by plugin and entry. Case, dashes and underscores in names are ignored.
 * @param scheduler The default scheduler.
 * @param processes Functions to run in processes once the plugins have started.
 * @param limits The host's limits.
 * @param lock A lock file. JARs that it does not pin are refused.
 * @param data The folder that holds the plugins' data folders.
 */
@ConfigurationProperties("mortise")
record MortiseProperties(
    @Nullable String config,
    @DefaultValue List<String> folders,
    @DefaultValue List<IsolatedFolder> isolated,
    @Nullable Boolean watch,
    @DefaultValue List<String> disabled,
    @DefaultValue List<String> exclusive,
    @DefaultValue List<String> share,
    @DefaultValue("true") boolean shareLogging,
    @DefaultValue Map<String, Map<String, String>> options,
    @Nullable String scheduler,
    @DefaultValue List<StartedProcess> processes,
    @DefaultValue Limits limits,
    @Nullable String lock,
    @Nullable String data) {

  /**
   * A folder of isolated plugins.
   *
   * @param folder The folder.
   * @param heap The largest heap of each JVM, written as for -Xmx, such as 64m.
   * @param callMillis How long a call may run before its JVM is killed, in milliseconds.
   * @param jvmOptions Options for the java command.
   */
  record IsolatedFolder(
      @Nullable String folder,
      @Nullable String heap,
      @Nullable Long callMillis,
      @DefaultValue List<String> jvmOptions) {}

  /**
   * A process to start.
   *
   * @param function The function to run, as plugin.entry.
   * @param arguments Its arguments, written as for the mortise command.
   * @param scheduler The scheduler to run it on, if not the default one.
   */
  record StartedProcess(
      @Nullable String function,
      @DefaultValue List<String> arguments,
      @Nullable String scheduler) {}

  /**
   * The limits that differ from the host's defaults.
   *
   * @param callDepth How deep calls may nest.
   * @param events How many events may wait at one address.
   * @param jarBytes The size of a JAR, in bytes.
   * @param entryBytes The inflated size of a class, a manifest or a service file, in bytes.
   * @param drainMillis How long an upgrade waits for running calls and requests, in milliseconds.
   * @param lifecycleMillis How long each lifecycle callback may take, in milliseconds.
   * @param turnMillis How long a turn may keep others waiting before it is reported, in
   *     milliseconds.
   */
  record Limits(
      @Nullable Long callDepth,
      @Nullable Long events,
      @Nullable Long jarBytes,
      @Nullable Long entryBytes,
      @Nullable Long drainMillis,
      @Nullable Long lifecycleMillis,
      @Nullable Long turnMillis) {}

  /** Leaves out the options, which may be secrets. */
  @Override
  public String toString() {
    return "MortiseProperties[folders=" + folders + "]";
  }
}
