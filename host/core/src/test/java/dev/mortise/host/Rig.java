package dev.mortise.host;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Throwables;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A plugin folder and the hosts of one test, with their warnings. */
public final class Rig implements BeforeEachCallback, AfterEachCallback {
  public final List<String> warnings = new CopyOnWriteArrayList<>();
  public Path root;
  public Path folder;
  public Host host;

  /** The context of the plugin {@code test}, after {@link #live}. */
  public Context context;

  private final List<Host> hosts = new ArrayList<>();

  /** The body of a process. */
  public interface Body<T> {
    T run(Context process) throws Exception;
  }

  @Override
  public void beforeEach(ExtensionContext extension) throws IOException {
    root = Files.createTempDirectory("rig");
    folder = Files.createDirectory(root.resolve("plugins"));
  }

  @Override
  public void afterEach(ExtensionContext extension) throws IOException {
    hosts.forEach(Host::close);
    MoreFiles.deleteRecursively(root, RecursiveDeleteOption.ALLOW_INSECURE);
  }

  public HostBuilder builder(Plugin... plugins) {
    HostBuilder builder =
        Host.builder().pluginFolder(folder).onWarning((message, cause) -> warnings.add(message));
    Stream.of(plugins).forEach(builder::plugin);
    return builder;
  }

  public Host start(Plugin... plugins) {
    return start(builder(plugins));
  }

  public Host start(HostBuilder builder) {
    host = builder.start();
    hosts.add(host);
    return host;
  }

  public Context live(Plugin... plugins) {
    return live(builder(plugins));
  }

  /** Starts a host with one more plugin, and returns that plugin's context. */
  public Context live(HostBuilder builder) {
    start(
        builder.plugin(
            new Plugin() {
              @Override
              public void configure(Definitions plugin) {
                plugin.name("test");
              }

              @Override
              public void initialize(Context given) {
                context = given;
              }
            }));
    return context;
  }

  /** Runs code in a process of the default scheduler, and passes on what it returns or throws. */
  public <T> T inProcess(Body<T> body) {
    if (context == null) {
      live();
    }
    FutureTask<T> task = new FutureTask<>(() -> body.run(context));
    awaitEnd(context.spawn("main", process -> task.run()));
    try {
      return task.get(0, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(e.getCause());
      throw new AssertionError(e);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  public void run(BlockingKernel body) {
    inProcess(
        process -> {
          body.run(process);
          return null;
        });
  }

  public Path drop(String file, JarBuilder jar) {
    return jar.writeTo(folder.resolve(file));
  }

  /**
   * Returns the status of the one plugin with this name, or from this file, that is not active;
   * else of the active one.
   */
  public PluginStatus status(String nameOrFile) {
    return host.plugins().stream()
        .filter(
            plugin ->
                plugin.name().equals(nameOrFile)
                    || plugin.file().map(file -> file.endsWith(nameOrFile)).orElse(false))
        .max(Comparator.comparing(PluginStatus::state))
        .orElseThrow(() -> new AssertionError("no " + nameOrFile + " in " + host.plugins()));
  }

  public void assertState(String nameOrFile, PluginState state, String... inReason) {
    PluginStatus status = status(nameOrFile);
    assertThat(status.state()).as("%s", status).isEqualTo(state);
    for (String words : inReason) {
      assertThat(status.reason().orElse("")).contains(words);
    }
  }

  public void awaitWarning(String... words) {
    eventually(
        () -> warnings.stream().anyMatch(warning -> Stream.of(words).allMatch(warning::contains)));
  }

  public static void eventually(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(ofMillis(2))
        .atMost(ofSeconds(30))
        .until(condition);
  }

  public static void awaitState(PluginProcess process, ProcessState state) {
    eventually(() -> process.state() == state);
  }

  public static void awaitEnd(PluginProcess process) {
    eventually(() -> process.state().isEnded());
  }

  public static PluginException assertRaises(
      Interruption interruption, Runnable action, String... words) {
    PluginException raised = catchThrowableOfType(PluginException.class, action::run);
    assertThat(raised).as("what was raised").isNotNull();
    assertThat(raised.interruption()).as("%s", raised).isEqualTo(interruption);
    return assertThat(raised)
        .hasMessageContainingAll(words.length == 0 ? new String[] {""} : words)
        .actual();
  }

  public static PluginException assertFailure(Runnable action, String... words) {
    return assertRaises(Interruption.FAILURE, action, words);
  }

  /** Describes a plugin whose function {@code get} returns some text. */
  public static JarBuilder answering(String name, String answer) {
    return answering(name, answer, "", "");
  }

  public static JarBuilder answering(
      String name, String answer, String statements, String members) {
    return JarBuilder.plugin(
        name,
        "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(\""
            + answer
            + "\")); "
            + statements,
        members);
  }

  /** Describes a plugin whose function {@code get} passes on another plugin's. */
  public static JarBuilder relaying(String name, String provider) {
    return JarBuilder.plugin(
        name,
        "FunctionHandle h = plugin.use(\""
            + provider
            + ".get\", \"-> STR\"); plugin.function(\"get\", \"-> STR\", (c, a) -> h.call(c));");
  }

  public String get(String plugin) {
    return host.call(plugin + ".get").asString();
  }
}
