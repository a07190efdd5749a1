package dev.mortise.host.plugin;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.definition.Declared;
import dev.mortise.host.definition.Described;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.Linkage;
import dev.mortise.host.loading.Provider;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.wiring.Candidate;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One life of one plugin: configured once, and started and stopped at most once. */
public final class Instance implements Candidate {
  public enum Stage {
    NEW,
    CONFIGURED,
    INITIALIZED,
    STARTED,
    /** Its start is committed, so calls reach it. */
    RUNNING,
    ENDED
  }

  private final Bundle bundle;
  private final Provider<Plugin> provider;
  private final PluginScope scope;
  private final PluginContext context;
  private volatile Stage stage = Stage.NEW;

  /** What it threw, for those who want the stack trace. */
  private @Nullable Throwable thrown;

  private final boolean isGiven;
  private final Declared declared;
  private final List<String> problems = new ArrayList<>();
  private volatile @Nullable Plugin plugin;
  private volatile WeakReference<@Nullable Instance> successor = new WeakReference<>(null);
  private @Nullable String name;
  private volatile int place;

  Instance(Bundle bundle, Provider<Plugin> provider, PluginContext context, Declared declared) {
    this.bundle = bundle;
    this.provider = provider;
    this.isGiven = bundle.archive() == null && provider.isGiven();
    this.scope = context.scope();
    this.declared = declared;
    this.context = context;
  }

  public Bundle bundle() {
    return bundle;
  }

  public Provider<Plugin> provider() {
    return provider;
  }

  public PluginScope scope() {
    return scope;
  }

  public PluginContext context() {
    return context;
  }

  /** Returns where its name stands among those that the host has started, earliest first. */
  int place() {
    return place;
  }

  public void setPlace(int place) {
    this.place = place;
  }

  public Stage stage() {
    return stage;
  }

  public void setStage(Stage stage) {
    this.stage = stage;
  }

  public @Nullable Throwable thrown() {
    return thrown;
  }

  /** Has a stand-in take the place of the provider's plugin. */
  public void setRemote(RemotePlugin standIn) {
    plugin = standIn;
  }

  /** Returns the stand-in, if the plugin's code is in another JVM. */
  public @Nullable RemotePlugin remote() {
    return bundle.isIsolated() && plugin instanceof RemotePlugin standIn ? standIn : null;
  }

  /** Called on the supervisor's thread, like the other callbacks. */
  public void configure() throws Exception {
    Thread.currentThread().setContextClassLoader(bundle.loader());
    Plugin made = plugin != null ? plugin : provider.create();
    plugin = made;
    declared.extensionRank(bundle.archive() == null ? 0 : bundle.archive().extensionRank());
    made.configure(declared);
  }

  /** Ends {@code configure}, however that went. */
  public void configured() {
    if (declared.declaredVersion() == null) {
      String built = bundle.manifestVersion(provider);
      if (built != null) {
        declared.version(built);
      }
    }
    declared.seal();
    problems.addAll(0, declared.problems());
    if (declared.declaredName() == null && problems.isEmpty()) {
      problems.add(provider.className() + " gives no name; call plugin.name(...) in configure");
    }
    stage = Stage.CONFIGURED;
  }

  /** Returns the plugin, with the thread set up to call it. */
  public Plugin enter() {
    scope.beginLifecycleCallback();
    return requireNonNull(plugin);
  }

  /** Returns the plugin's state for its next version. */
  public Value handOver() throws Exception {
    Value state =
        requireNonNull(
            enter().handOver(context), "it returned null; return Value.NOTHING for no state");
    checkBuiltIn(state);
    return state;
  }

  private static void checkBuiltIn(Value value) {
    if (!(value.type() instanceof BuiltinType type)) {
      throw new PluginException(
          "a " + value.typeName() + " cannot outlive its plugin; hand over built-in types only");
    }
    if (!value.isNull() && (type == BuiltinType.LIST || type == BuiltinType.MAP)) {
      (type == BuiltinType.LIST ? value.asList() : value.asMap().values())
          .forEach(Instance::checkBuiltIn);
    }
  }

  public static Set<PluginScope> scopes(Collection<Instance> instances) {
    Set<PluginScope> scopes = new HashSet<>();
    for (Instance instance : instances) {
      scopes.add(instance.scope);
    }
    return scopes;
  }

  public static Set<String> names(Collection<Instance> instances) {
    Set<String> names = new HashSet<>();
    for (Instance instance : instances) {
      names.add(instance.name());
    }
    return names;
  }

  /** Sends calls that still arrive here to the next version; null undoes that. */
  public void setSuccessor(@Nullable Instance next) {
    successor = new WeakReference<>(next);
    scope.setSuccessor(next == null ? null : next.declared.functions());
  }

  /** Returns the version that has replaced this one, or else this one. */
  Instance latest() {
    Instance next = successor.get();
    return next == null ? this : next.latest();
  }

  public void fail(String problem, @Nullable Throwable cause) {
    problems.add(problem);
    thrown = thrown != null ? thrown : cause;
  }

  public void callbackFailed(String callback, Throwable cause) {
    fail((plugin == null ? "" : callback + " failed: ") + Linkage.explain(cause), cause);
  }

  public @Nullable Archive archive() {
    return bundle.archive();
  }

  @Override
  public String name() {
    if (name == null) {
      Class<?> type = provider.type();
      name =
          declared.declaredName() != null
              ? declared.declaredName()
              : bundle.archive() != null
                  ? bundle.archive().source().stem()
                  : type == null ? "unnamed" : type.getName();
    }
    return name;
  }

  @Override
  public String origin() {
    return bundle.archive() == null
        ? "class path"
        : bundle.archive().source().path().getFileName().toString();
  }

  @Override
  public Declared declared() {
    return declared;
  }

  @Override
  public List<String> problems() {
    return problems;
  }

  @Override
  public boolean lacksExporter() {
    LoadProblem problem = bundle.problem();
    return problem != null && problem.kind() == LoadProblem.Kind.UNMET_IMPORT;
  }

  @Override
  public List<String> exports() {
    return bundle.archive() == null ? List.of() : bundle.archive().exports();
  }

  @Override
  public List<Instance> exporters() {
    List<Instance> exporters = new ArrayList<>();
    for (Bundle exporter : bundle.exporters().values()) {
      exporters.add(exporter.instances().get(0));
    }
    return exporters;
  }

  @Override
  public boolean isBundledWith(Candidate other) {
    return other instanceof Instance instance && instance.bundle() == bundle;
  }

  @Override
  public boolean overrides(Candidate other) {
    Instance rival = (Instance) other;
    return (isGiven && isBundledWith(rival) && !rival.isGiven)
        || (rival.isNamedAfterItsFile() && !isNamedAfterItsFile());
  }

  private boolean isNamedAfterItsFile() {
    RemotePlugin standIn = remote();
    return standIn != null ? standIn.offersOnlyExtensions() : plugin instanceof ExtensionsOnly;
  }

  @Override
  public boolean isRunning() {
    return stage == Stage.RUNNING;
  }

  /** Returns whether the archive of another is a later edition of this one's. */
  public boolean isSucceededBy(Instance other) {
    if (other.name().equals(name())) {
      return true;
    }
    Archive own = archive();
    Archive theirs = other.archive();
    return own != null
        && theirs != null
        && other.declared.declaredName() == null
        && (own.source().path().equals(theirs.source().path())
            || own.source().stem().equals(theirs.source().stem()));
  }

  public Status status(PluginState state, @Nullable String reason) {
    List<Declaration> declarations = declared.describe();
    Archive archive = archive();
    if (archive != null) {
      for (String exported : archive.exports()) {
        declarations.add(new Described(Declaration.Kind.EXPORT, exported, "", ""));
      }
      for (String imported : archive.imports()) {
        Bundle exporter = bundle.exporters().get(imported);
        declarations.add(
            new Described(
                Declaration.Kind.IMPORT,
                imported,
                exporter == null ? "" : exporter.instances().get(0).name(),
                ""));
      }
    }
    return new Status(
        name(),
        Optional.ofNullable(declared.declaredVersion()),
        state,
        archive == null ? Optional.empty() : Optional.of(archive.source().path()),
        reason == null ? Optional.empty() : Optional.of(context.withoutSecrets(reason)),
        declared.helpText(),
        List.copyOf(declarations),
        label(),
        state == PluginState.ACTIVE ? context.health() : Optional.empty());
  }
}
