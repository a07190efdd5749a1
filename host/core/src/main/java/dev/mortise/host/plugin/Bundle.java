package dev.mortise.host.plugin;

import dev.mortise.host.call.Warnings;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ClassPathManifest;
import dev.mortise.host.loading.JdbcDrivers;
import dev.mortise.host.loading.JdkClassLoader;
import dev.mortise.host.loading.PluginClassLoader;
import dev.mortise.host.loading.Provider;
import dev.mortise.host.loading.Sharing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An archive with its imports settled: one class loader, and the plugins in it. Or the
 * application's class path.
 */
public final class Bundle {
  private final @Nullable Archive archive;
  private final ClassLoader loader;
  private final Map<String, Bundle> exporters;

  /** Why it has no loader of its own. */
  private final @Nullable LoadProblem problem;

  /** One for each provider. An instance that has ended is replaced by a fresh one. */
  private final List<Instance> instances = new ArrayList<>();

  private boolean driversRegistered;
  private boolean isIsolated;

  public Bundle(
      @Nullable Archive archive,
      ClassLoader loader,
      Map<String, Bundle> exporters,
      @Nullable LoadProblem problem) {
    this.archive = archive;
    this.loader = loader;
    this.exporters = exporters;
    this.problem = problem;
  }

  /**
   * Makes a bundle whose plugins run in JVMs of their own. Its loader is empty, and only marks
   * threads.
   */
  public static Bundle isolated(Archive archive) {
    Bundle bundle = new Bundle(archive, new ClassLoader(null) {}, Map.of(), null);
    bundle.isIsolated = true;
    return bundle;
  }

  public boolean isIsolated() {
    return isIsolated;
  }

  public @Nullable Archive archive() {
    return archive;
  }

  public ClassLoader loader() {
    return loader;
  }

  public Map<String, Bundle> exporters() {
    return exporters;
  }

  public @Nullable LoadProblem problem() {
    return problem;
  }

  public List<Instance> instances() {
    return Collections.unmodifiableList(instances);
  }

  public void add(Instance instance) {
    instances.add(instance);
  }

  public void replace(int index, Instance fresh) {
    instances.set(index, fresh);
  }

  /**
   * Registers the archive's JDBC drivers and ImageIO providers, the first time that one of its
   * plugins initializes.
   */
  public void registerDrivers(Sharing sharing, Warnings warnings) {
    if (loader instanceof PluginClassLoader own && !driversRegistered) {
      driversRegistered = true;
      JdbcDrivers.register(own, sharing, warnings);
      JdkClassLoader.registerProviders(own, warnings);
    }
  }

  /** Returns the {@code Mortise-Version} that applies to one of its plugins. */
  @Nullable String manifestVersion(Provider<?> plugin) {
    return archive == null ? ClassPathManifest.versionOf(plugin.type()) : archive.manifestVersion();
  }
}
