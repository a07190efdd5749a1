package dev.mortise.host.lifecycle;

import dev.mortise.host.loading.Archive;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An archive with its imports settled: one class loader, and the plugins in it. Or the
 * application's class path.
 */
final class Bundle {
  final @Nullable Archive archive;
  final ClassLoader loader;
  final Map<String, Bundle> exporters;

  /** Why it has no loader of its own. */
  final @Nullable String problem;

  /** One for each provider. An instance that has ended is replaced by a fresh one. */
  final List<Instance> instances = new ArrayList<>();

  boolean driversRegistered;

  Bundle(
      @Nullable Archive archive,
      ClassLoader loader,
      Map<String, Bundle> exporters,
      @Nullable String problem) {
    this.archive = archive;
    this.loader = loader;
    this.exporters = exporters;
    this.problem = problem;
  }
}
