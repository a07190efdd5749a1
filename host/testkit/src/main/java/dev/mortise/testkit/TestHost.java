package dev.mortise.testkit;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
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
 * A JUnit 5 extension that runs a plugin in a real host, on a simulated clock. Not thread-safe.
 *
 * <pre>{@code
 * class GreeterTest {
 *   @RegisterExtension final TestHost host = TestHost.of(new Greeter());
 *
 *   @Test
 *   void greets() {
 *     assertEquals("Hello, Ada", host.call("greeter.hello", Value.of("Ada")).asString());
 *   }
 * }
 * }</pre>
 *
 * <p>The host starts at its first use in a test, and closes after the test. Until it starts, a test
 * can add <em>stand-ins</em>: stubs or mocks for the plugins that this one uses. The clock advances
 * only during {@link #call} and {@link #runFor}, and takes no real time to do so.
 *
 * <p>A warning from the host, such as for a process that failed, fails the test unless the test has
 * read it with {@link #warnings}.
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

  /** Creates the extension for the plugin under test, and for any real plugins that it needs. */
  public static TestHost of(Plugin... plugins) {
    return new TestHost(null, List.of(plugins));
  }

  /**
   * Creates the extension for a packaged plugin, and for any real plugins that it needs. The JAR
   * gets a class loader of its own, as in production, so its manifest, service files and shading
   * are tested. The same plugin on the test's class path does not run. The JAR is read when the
   * host starts.
   *
   * @since 0.2.0
   */
  public static TestHost ofJar(Path jar, Plugin... others) {
    return new TestHost(requireNonNull(jar, "jar"), List.of(others));
  }

  /**
   * Supplies a lambda or a mock for a function whose use a plugin declares. Arguments and results
   * are checked against the prototype of that use. A later stand-in replaces an earlier one.
   *
   * @throws IllegalStateException if the host has started
   */
  public TestHost standIn(String function, FunctionBody body) {
    checkNotStarted();
    standIns.add(function, null, body);
    return this;
  }

  /**
   * Supplies a stand-in with its own prototype, for a function that a plugin calls by name and does
   * not declare.
   *
   * @throws IllegalStateException if the host has started
   */
  public TestHost standIn(String function, String prototype, FunctionBody body) {
    checkNotStarted();
    standIns.add(function, prototype, body);
    return this;
  }

  /**
   * Supplies an object, such as a mock, for a plugin that is called through an interface.
   *
   * @throws IllegalStateException if the host has started
   */
  public <T> TestHost standIn(String plugin, Class<T> contract, T implementation) {
    checkNotStarted();
    standIns.publish(plugin, contract, implementation);
    return this;
  }

  /**
   * Changes the host's settings, for example to set an option.
   *
   * @throws IllegalStateException if the host has started
   */
  public TestHost configure(Consumer<HostBuilder> change) {
    checkNotStarted();
    settings.add(change);
    return this;
  }

  /**
   * Calls a function in a process, and advances the simulated clock for as long as the function
   * waits. It returns once everything else that is ready at that time has run too.
   *
   * @throws PluginException what the function throws; FAILURE if it waits for something that never
   *     comes
   */
  public Parameter call(String function, Parameter... arguments) {
    return driver.run(host(), context -> context.call(function, arguments));
  }

  /**
   * Advances the simulated clock, and runs everything that becomes due.
   *
   * @throws PluginException FAILURE if the time is negative
   */
  public void runFor(Duration time) {
    driver.run(
        host(),
        context -> {
          context.sleep(time);
          return Value.NOTHING;
        });
  }

  /** Returns the simulated time that has passed. */
  public Duration now() {
    return Duration.ofNanos(driver.run(host(), context -> Value.of(context.now())).asLong());
  }

  /** Returns the host's warnings so far, which then no longer fail the test. */
  public List<String> warnings() {
    List<String> seen = List.copyOf(warnings);
    warningsSeen = seen.size();
    return seen;
  }

  /**
   * Returns the host, and starts it if need be.
   *
   * @throws AssertionError if a plugin cannot run
   */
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
   * @throws UncheckedIOException if the folder cannot be created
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
