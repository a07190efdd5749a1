package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.isolation.Children;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.JdkClassLoader;
import dev.mortise.host.loading.PluginClassLoader;
import dev.mortise.host.loading.Provider;
import dev.mortise.host.loading.Registrations;
import dev.mortise.host.loading.ServiceFiles;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.plugin.Bundle;
import dev.mortise.host.plugin.ExtensionsOnly;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.InstanceFactory;
import dev.mortise.host.plugin.LoadProblem;
import dev.mortise.host.plugin.RemotePlugin;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes archives into configured plugins, and keeps what it has made for as long as that is wanted.
 */
final class PluginFactory {
  private final Settings settings;
  private final Sharing sharing;
  private final InstanceFactory instanceFactory;
  private final Supervisor supervisor;
  private final Leaks leaks;

  /** Null unless a folder is isolated. */
  private final @Nullable Children children;

  private final Warnings warnings;
  private final Map<Archive, List<Bundle>> bundles = new LinkedHashMap<>();
  private final List<Instance> unconfigured = new ArrayList<>();
  private final Bundle classPath;

  /** Bundles with other options than the present ones, until {@link #retain} closes them. */
  private final List<Bundle> outdated = new ArrayList<>();

  /** During a change of options: the class path's former instances, by their place. */
  private final Map<Integer, Instance> displaced = new HashMap<>();

  /** During a change of options: those with which the running plugins were started. */
  private @Nullable Map<String, OptionSetting> formerOptions;

  PluginFactory(
      Settings settings,
      Sharing sharing,
      InstanceFactory instanceFactory,
      Supervisor supervisor,
      Leaks leaks,
      @Nullable Children children,
      Warnings warnings) {
    this.children = children;
    this.settings = settings;
    this.sharing = sharing;
    this.instanceFactory = instanceFactory;
    this.supervisor = supervisor;
    this.leaks = leaks;
    this.warnings = warnings;
    classPath = new Bundle(null, sharing.application(), Map.of(), null);
  }

  /** Finds and configures the plugins of the application. */
  void addClassPath() {
    Hints.aboutShares(settings.shared, sharing.application(), warnings);
    Set<Class<?>> given = new HashSet<>();
    for (Plugin plugin : settings.instances) {
      given.add(plugin.getClass());
      add(classPath, Provider.of(plugin));
    }
    for (Provider<Plugin> provider : Provider.find(Plugin.class, classPath.loader())) {
      if (!given.contains(provider.type())) {
        add(classPath, provider);
      }
    }
    configurePending();
  }

  /**
   * Returns every plugin of the class path and of some archives.
   *
   * @param barred archives none of whose code may run, with the reason
   */
  List<Instance> instancesOf(List<Archive> archives, Map<Archive, String> barred) {
    ImportResolver resolver =
        new ImportResolver(this, sharing, settings.disabled, archives, barred);
    List<Bundle> linked = new ArrayList<>(List.of(renewed(classPath)));
    for (Archive archive : archives) {
      linked.add(resolver.link(archive));
    }
    configurePending();
    List<Instance> instances = new ArrayList<>();
    for (Bundle bundle : linked) {
      instances.addAll(bundle.instances());
    }
    return instances;
  }

  /** Returns the bundle of an archive with these imports, or with this problem. */
  Bundle bundle(Archive archive, Map<String, Bundle> exporters, @Nullable LoadProblem problem) {
    if (children != null
        && archive.problem() == null
        && settings.isolationOf(archive.source().path()) != null
        && (problem == null || problem.kind() == LoadProblem.Kind.UNMET_IMPORT)) {
      return isolatedBundle(archive, children);
    }
    return localBundle(archive, exporters, problem);
  }

  /** Nothing of the archive is loaded here, so its plugins are known only by their class names. */
  private Bundle isolatedBundle(Archive archive, Children jvms) {
    List<String> listed;
    try {
      jvms.checkCanIsolate(archive);
      listed = ServiceFiles.providersOf(archive, Plugin.class.getName());
    } catch (PluginException e) {
      return localBundle(archive, Map.of(), LoadProblem.refused(e.reason()));
    }
    List<Bundle> made = madeFrom(archive);
    for (Bundle bundle : made) {
      if (bundle.isIsolated()) {
        return renewed(bundle);
      }
    }
    Bundle bundle = Bundle.isolated(archive);
    made.add(bundle);
    for (String className : listed) {
      add(bundle, Provider.remote(className));
    }
    if (listed.isEmpty()) {
      add(bundle, Provider.remote(null));
    }
    return bundle;
  }

  private Bundle localBundle(
      Archive archive, Map<String, Bundle> exporters, @Nullable LoadProblem problem) {
    List<Bundle> made = madeFrom(archive);
    for (Bundle bundle : made) {
      if (bundle.exporters().equals(exporters) && Objects.equals(bundle.problem(), problem)) {
        return renewed(bundle);
      }
    }
    Bundle bundle =
        new Bundle(
            archive,
            problem == null ? newLoader(archive, exporters) : ClassLoader.getPlatformClassLoader(),
            exporters,
            problem);
    made.add(bundle);
    List<Provider<Plugin>> providers =
        problem == null
            ? Provider.find(Plugin.class, bundle.loader())
            : List.of(Provider.failing(problem.message()));
    if (providers.isEmpty()) {
      List<String> frameworks =
          settings.frameworks.stream().map(PluginFramework::manifestAttribute).toList();
      providers = List.of(Provider.of(new ExtensionsOnly(archive, frameworks)));
    }
    for (Provider<Plugin> provider : providers) {
      add(bundle, provider);
    }
    return bundle;
  }

  private List<Bundle> madeFrom(Archive archive) {
    bundles.putIfAbsent(archive, new ArrayList<>(1));
    return requireNonNull(bundles.get(archive));
  }

  private ClassLoader newLoader(Archive archive, Map<String, Bundle> exporters) {
    Sharing lent =
        settings.sharedLocally.isEmpty() ? sharing : sharing.with(settings.sharedLocally);
    for (PluginFramework<?> framework : settings.frameworks) {
      if (archive.attribute(framework.manifestAttribute()) != null) {
        lent = lent.with(framework.sharedPackages());
      }
    }
    Set<String> shadowed = lent.shadowedIn(archive);
    if (!shadowed.isEmpty()) {
      warnings.warn(
          archive.source().path().getFileName()
              + " bundles "
              + String.join(", ", shadowed)
              + "; the host's copy is used. Give that dependency the scope 'provided'",
          null);
    }
    Map<String, ClassLoader> imports = new HashMap<>();
    for (String imported : archive.imports()) {
      Bundle exporter = exporters.get(imported);
      if (!archive.exports().contains(imported)) {
        imports.put(imported, exporter != null ? exporter.loader() : classPath.loader());
      }
    }
    return new PluginClassLoader(archive, lent, imports);
  }

  private void add(Bundle bundle, Provider<Plugin> provider) {
    Instance instance = instanceFactory.newInstance(bundle, provider);
    bundle.add(instance);
    unconfigured.add(instance);
  }

  /**
   * Replaces the instances that have stopped. One that failed stays failed until {@link #forgive}.
   */
  private Bundle renewed(Bundle bundle) {
    for (int i = 0; i < bundle.instances().size(); i++) {
      Instance old = bundle.instances().get(i);
      if (old.stage() == Instance.Stage.ENDED && old.problems().isEmpty()) {
        bundle.replace(i, instanceFactory.newInstance(bundle, old.provider()));
        unconfigured.add(bundle.instances().get(i));
      }
    }
    return bundle;
  }

  /** Returns a stopped plugin's next life, configured; or its last one, if that has failed. */
  Instance nextLife(Instance stopped) {
    restoreClassPath();
    renewed(stopped.bundle());
    configurePending(formerOptions != null ? formerOptions : settings.options());
    return stopped.bundle().instances().stream()
        .filter(instance -> instance.provider() == stopped.provider())
        .findFirst()
        .orElseThrow();
  }

  /**
   * Has plugins made anew, because their options change. An archive gets a new class loader, so
   * that its two lives share no static state. Follow with {@link #endOptionChange}.
   */
  void beginOptionChange(Set<String> names, Map<String, OptionSetting> former) {
    formerOptions = former;
    setAside(names);
    for (int i = 0; i < classPath.instances().size(); i++) {
      Instance old = classPath.instances().get(i);
      if (names.contains(old.name())) {
        displaced.put(i, old);
        endUnstarted(old);
        classPath.replace(i, instanceFactory.newInstance(classPath, old.provider()));
        unconfigured.add(classPath.instances().get(i));
      }
    }
  }

  /** Takes back what was made for the new options, and returns to the former plugins. */
  void undoOptionChange(Set<String> names) {
    List<Bundle> former = List.copyOf(outdated);
    outdated.clear();
    setAside(names);
    for (Bundle bundle : former) {
      madeFrom(requireNonNull(bundle.archive())).add(bundle);
    }
    restoreClassPath();
  }

  void endOptionChange() {
    formerOptions = null;
    displaced.clear();
  }

  private void setAside(Set<String> names) {
    for (List<Bundle> made : bundles.values()) {
      for (Bundle bundle : List.copyOf(made)) {
        if (bundle.instances().stream().anyMatch(instance -> names.contains(instance.name()))) {
          made.remove(bundle);
          outdated.add(bundle);
        }
      }
    }
  }

  private void restoreClassPath() {
    displaced.forEach(
        (index, old) -> {
          Instance unwanted = classPath.instances().get(index);
          unconfigured.remove(unwanted);
          endUnstarted(unwanted);
          classPath.replace(index, old);
        });
    displaced.clear();
  }

  private static void endUnstarted(Instance instance) {
    if (instance.stage() == Instance.Stage.NEW || instance.stage() == Instance.Stage.CONFIGURED) {
      instance.scope().end();
      instance.setStage(Instance.Stage.ENDED);
    }
  }

  /** Lets the plugins of a name that failed in a callback try again. */
  void forgive(String name) {
    List<Bundle> all = new ArrayList<>(List.of(classPath));
    bundles.values().forEach(all::addAll);
    for (Bundle bundle : all) {
      for (Instance instance : bundle.instances()) {
        // A child can be killed in configure through no fault of its JAR.
        if (bundle.isIsolated() && instance.thrown() != null && instance.name().equals(name)) {
          endUnstarted(instance);
        }
        if (instance.stage() == Instance.Stage.ENDED && instance.name().equals(name)) {
          instance.problems().clear();
        }
      }
    }
  }

  void configurePending() {
    if (!unconfigured.isEmpty()) {
      configurePending(settings.options());
    }
  }

  private void configurePending(Map<String, OptionSetting> options) {
    for (Instance instance : unconfigured) {
      if (instance.bundle().isIsolated()) {
        requireNonNull(children).launch(instance);
      }
    }
    for (Supervisor.Fault fault : supervisor.runAll(unconfigured, new Configure())) {
      unconfigured.get(fault.index()).callbackFailed("configure", fault.thrown());
    }
    for (Instance instance : unconfigured) {
      instance.configured();
      Options.apply(instance, options, settings.secrets);
      Hints.aboutPrototypes(instance, warnings);
    }
    unconfigured.clear();
  }

  /** Closes every bundle that holds none of these plugins. */
  void retain(Collection<Instance> instances) {
    Set<Bundle> wanted = new HashSet<>();
    for (Instance instance : instances) {
      wanted.add(instance.bundle());
      RemotePlugin remote = instance.remote();
      if (remote != null && instance.stage() == Instance.Stage.CONFIGURED) {
        remote.endJvm();
      }
    }
    Map<ClassLoader, String> closing = new LinkedHashMap<>();
    for (Iterator<List<Bundle>> all = bundles.values().iterator(); all.hasNext(); ) {
      List<Bundle> made = all.next();
      for (Bundle bundle : made) {
        if (!wanted.contains(bundle)) {
          discard(bundle, closing);
        }
      }
      made.retainAll(wanted);
      if (made.isEmpty()) {
        all.remove();
      }
    }
    for (Bundle bundle : outdated) {
      discard(bundle, closing);
    }
    outdated.clear();
    if (!closing.isEmpty()) {
      releaseRegistrations(closing);
      leaks.closing(closing);
      runUnloading(List.copyOf(closing.keySet()), new Close(), closing);
    }
  }

  private void releaseRegistrations(Map<ClassLoader, String> closing) {
    for (Map.Entry<ClassLoader, String> plugin : closing.entrySet()) {
      Registrations used = JdkClassLoader.registrationsOf(plugin.getKey());
      if (used != null) {
        runUnloading(
            List.of(plugin.getKey()),
            loader -> used.release(loader, plugin.getValue(), warnings),
            closing);
      }
    }
  }

  private void runUnloading(
      List<ClassLoader> loaders, Supervisor.Job<ClassLoader> job, Map<ClassLoader, String> labels) {
    for (Supervisor.Fault fault : supervisor.runAll(loaders, job)) {
      warnings.threw("unloading " + labels.get(loaders.get(fault.index())), fault.thrown());
    }
  }

  private static void discard(Bundle bundle, Map<ClassLoader, String> closing) {
    for (Instance instance : bundle.instances()) {
      instance.scope().end();
    }
    if (bundle.loader() instanceof PluginClassLoader) {
      closing.put(bundle.loader(), bundle.instances().get(0).label());
    }
  }

  private static final class Configure implements Supervisor.Job<Instance> {
    @Override
    public void run(Instance instance) throws Exception {
      instance.configure();
    }
  }

  private static final class Close implements Supervisor.Job<ClassLoader> {
    @Override
    public void run(ClassLoader loader) throws IOException {
      ((PluginClassLoader) loader).close();
    }
  }
}
