package dev.mortise.host.lifecycle;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Shortens a JVM's first start of a host, most of which goes to loading and verifying classes. A
 * second thread does that for the later steps while the first is at the earlier ones. It
 * initializes no class, so it runs none of their code and cannot deadlock with the start.
 */
public final class Preloader implements Runnable {
  /** In the order in which a start needs them. {@code LightStartTest} checks that it needs all. */
  static final List<String> CLASSES =
      List.of(
          "dev.mortise.api.Plugin",
          "dev.mortise.host.loading.Provider",
          "dev.mortise.host.loading.Scan",
          "dev.mortise.host.loading.Source",
          "dev.mortise.host.loading.Archive",
          "dev.mortise.host.loading.CopyFolder",
          "dev.mortise.host.loading.Jar",
          "dev.mortise.host.loading.NestedJars",
          "dev.mortise.run.RunPlugin",
          "dev.mortise.ssm.SsmPlugin",
          "dev.mortise.host.plugin.Instance",
          "dev.mortise.host.definition.Declared",
          "dev.mortise.host.lifecycle.Supervisor$Batch",
          "dev.mortise.api.value.Value",
          "dev.mortise.api.value.EntryPoint",
          "dev.mortise.api.value.Spelling",
          "dev.mortise.api.value.BuiltinType",
          "dev.mortise.host.definition.DefinedOption",
          "dev.mortise.host.process.DefinedScheduler",
          "dev.mortise.host.process.DefinedSequencer",
          "dev.mortise.host.loading.ClassPathManifest",
          "dev.mortise.host.lifecycle.Options",
          "dev.mortise.host.lifecycle.Proposal",
          "dev.mortise.host.lifecycle.Transaction",
          "dev.mortise.host.lifecycle.PluginStarter",
          "dev.mortise.host.process.Admissions",
          "dev.mortise.host.lifecycle.ImportResolver",
          "dev.mortise.host.loading.JdkClassLoader",
          "dev.mortise.host.loading.JdkPackages",
          "dev.mortise.host.loading.ServiceFiles",
          "dev.mortise.host.loading.ListedClass",
          "dev.mortise.host.prototype.Prototype",
          "dev.mortise.host.prototype.Parser",
          "dev.mortise.host.prototype.Lexer",
          "dev.mortise.host.prototype.Atom",
          "dev.mortise.host.prototype.Alphabet",
          "dev.mortise.api.value.Marker",
          "dev.mortise.host.call.DefinedFunction",
          "dev.mortise.host.wiring.Resolver",
          "dev.mortise.host.wiring.StartOrder",
          "dev.mortise.host.loading.JdbcDrivers",
          "dev.mortise.host.status.PluginState",
          "dev.mortise.api.value.JsonPrinter",
          "dev.mortise.host.definition.Described",
          "dev.mortise.host.definition.DescribedFunction",
          "dev.mortise.host.plugin.Status");

  private static final long LONGEST_WAIT_MILLIS = 2000;

  /** Classes are loaded once, so all hosts share this. */
  private static @Nullable Thread thread;

  private Preloader() {}

  /** Starts the thread, unless it has run before or would have no processor of its own. */
  public static synchronized void start() {
    if (thread == null && Runtime.getRuntime().availableProcessors() > 1) {
      thread = new Thread(null, new Preloader(), "mortise-preload", 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(null);
      thread.start();
    }
  }

  /** Waits for the thread, so that a closed host leaves none behind. */
  static synchronized void awaitEnd() {
    try {
      if (thread != null) {
        thread.join(LONGEST_WAIT_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void run() {
    // A JVM's first lambda costs as much as twenty classes, and nearly every plugin has one.
    CLASSES.forEach(Preloader::load);
  }

  private static void load(String name) {
    try {
      // Asking for its fields makes the JVM verify a class.
      Object unused = Class.forName(name, false, Preloader.class.getClassLoader()).getFields();
    } catch (ClassNotFoundException | LinkageError | SecurityException e) {
      // The application has left it out, or else the start reports it.
    }
  }
}
