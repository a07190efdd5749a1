package dev.mortise.testkit;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A JUnit 5 extension that runs a plugin in a real host, on {@code ssm.simulated}. Put it in a
 * field with {@code @RegisterExtension}. The host starts at its first use in a test, so a test can
 * first add stand-ins, and closes after it. Model time moves only during {@link #call} and {@link
 * #runFor}.
 *
 * <p>A warning of the host, such as a process that failed, fails the test unless the test has
 * looked at {@link #warnings}. Not thread-safe.
 */
public final class TestHost implements AfterEachCallback {
  private final @Nullable Path jar;
  private final List<Plugin> plugins;
  private final StandIns standIns = new StandIns();
  private final List<Consumer<HostBuilder>> settings = new ArrayList<>();
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final Driver driver = new Driver();
  private int warningsSeen;
  private @Nullable Host host;
  private @Nullable Path dataRoot;
  private @Nullable PackagedJar packaged;

  private TestHost(@Nullable Path jar, List<Plugin> plugins) {
    this.jar = jar;
    this.plugins = plugins;
  }

  /** Describes a host for the plugin under test, and for any real ones that it needs. */
  public static TestHost of(Plugin... plugins) {
    return new TestHost(null, List.of(plugins));
  }

  /**
   * Describes a host for a packaged plugin, and for any real ones that it needs. The JAR has a
   * class loader of its own, as in production, so its manifest, service files and shading are
   * tested. The same plugin on the test's class path does not run. The JAR is read when the host
   * starts.
   *
   * @since 0.2.0
   */
  public static TestHost ofJar(Path jar, Plugin... others) {
    return new TestHost(requireNonNull(jar, "jar"), List.of(others));
  }

  /**
   * Stands in for a function that a plugin declares a use of, with a lambda or a mock. Arguments
   * and results are checked against the prototype of that use. A later stand-in replaces an
   * earlier.
   */
  public TestHost standIn(String function, FunctionBody body) {
    checkNotStarted();
    standIns.add(function, null, body);
    return this;
  }

  /** Stands in for a function with this prototype, for one that is called by name. */
  public TestHost standIn(String function, String prototype, FunctionBody body) {
    checkNotStarted();
    standIns.add(function, prototype, body);
    return this;
  }

  /** Stands in for a plugin with an object, such as a mock of the interface that is bound to it. */
  public <T> TestHost standIn(String plugin, Class<T> contract, T implementation) {
    checkNotStarted();
    standIns.publish(plugin, contract, implementation);
    return this;
  }

  /** Changes the host's settings, for example to set an option. */
  public TestHost configure(Consumer<HostBuilder> change) {
    checkNotStarted();
    settings.add(change);
    return this;
  }

  /**
   * Runs a function in a process, with model time moving for as long as it waits. It returns when
   * everything else that is ready at that time has run too.
   *
   * @throws dev.mortise.api.value.PluginException what the function raises; FAILURE if it waits for
   *     something that never comes
   */
  public Parameter call(String function, Parameter... arguments) {
    return driver.run(host(), context -> context.call(function, arguments));
  }

  /** Lets that much model time pass. */
  public void runFor(Duration time) {
    driver.run(
        host(),
        context -> {
          context.sleep(time);
          return Value.NOTHING;
        });
  }

  /** Returns the model time that has passed. */
  public Duration now() {
    return Duration.ofNanos(driver.run(host(), context -> Value.of(context.now())).asLong());
  }

  /** Returns the host's warnings so far, which then no longer fail the test. */
  public List<String> warnings() {
    List<String> seen = List.copyOf(warnings);
    warningsSeen = seen.size();
    return seen;
  }

  /** Returns the host, starting it if need be. Fails the test if a plugin cannot run. */
  public Host host() {
    if (host == null) {
      HostBuilder builder =
          Host.builder().defaultScheduler("ssm.simulated").until(Duration.ZERO).plugin(driver);
      // A pause in a debugger is no fault of the plugin.
      builder.limit(Limit.TURN_MILLIS, Long.MAX_VALUE);
      builder.dataRoot(dataRoot());
      addPluginsTo(builder);
      settings.forEach(change -> change.accept(builder));
      if (!standIns.isEmpty()) {
        standIns.plugins(declarations()).forEach(builder::plugin);
      }
      host = builder.onWarning((message, cause) -> warnings.add(message)).start();
      if (host.plugins().stream()
          .anyMatch(
              plugin ->
                  plugin.state() == PluginState.FAILED || plugin.state() == PluginState.WAITING)) {
        throw new AssertionError("not every plugin runs:\n" + String.join("\n", warnings()));
      }
      if (packaged != null) {
        packaged.checkRuns(host.plugins());
      }
    }
    return host;
  }

  /**
   * Returns the temporary folder that holds each plugin's data folder, under the plugin's name. It
   * is deleted after the test.
   *
   * @since 0.2.0
   */
  public Path dataRoot() {
    if (dataRoot == null) {
      try {
        dataRoot = Files.createTempDirectory("mortise-data");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return dataRoot;
  }

  private void deleteData() {
    Path root = dataRoot;
    dataRoot = null;
    if (root != null) {
      try {
        MoreFiles.deleteRecursively(root, RecursiveDeleteOption.ALLOW_INSECURE);
      } catch (IOException e) {
        warnings.add("the temporary data folder cannot be deleted: " + e);
      }
    }
  }

  private void addPluginsTo(HostBuilder builder) {
    plugins.forEach(builder::plugin);
    if (jar != null) {
      if (packaged == null) {
        packaged = new PackagedJar(jar);
      }
      packaged.addTo(builder);
    }
  }

  private List<Declaration> declarations() {
    HostBuilder builder = Host.builder().onWarning((message, cause) -> {});
    addPluginsTo(builder);
    if (jar != null) {
      // A packaged plugin may need shared packages in order to declare its uses.
      settings.forEach(change -> change.accept(builder));
      builder.withoutProcesses().onWarning((message, cause) -> {});
    }
    return builder.check().stream().flatMap(plugin -> plugin.declarations().stream()).toList();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (host != null) {
      host.close();
      host = null;
    }
    deleteData();
    if (packaged != null) {
      packaged.delete();
      packaged = null;
    }
    List<String> unseen = List.copyOf(warnings.subList(warningsSeen, warnings.size()));
    warnings.clear();
    warningsSeen = 0;
    if (!unseen.isEmpty()) {
      throw new AssertionError("the host warned:\n" + String.join("\n", unseen));
    }
  }

  private void checkNotStarted() {
    if (host != null) {
      throw new IllegalStateException(
          "the host has started; set it up before its first use in the test");
    }
  }
}
