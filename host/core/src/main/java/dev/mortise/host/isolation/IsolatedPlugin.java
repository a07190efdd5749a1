package dev.mortise.host.isolation;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Failures;
import dev.mortise.host.isolation.wire.ExtensionCalls;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.UndeliveredException;
import dev.mortise.host.isolation.wire.Waiting;
import dev.mortise.host.loading.ServiceFiles;
import dev.mortise.host.plugin.ExtensionsOnly;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.RemotePlugin;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stands in the host for one life of a plugin that runs in a child. */
final class IsolatedPlugin implements RemotePlugin, Declarations.Child {
  private final Instance instance;
  private final Isolation isolation;
  private final Children children;
  private final Children.Parts host;
  private final Declarations declarations;
  private final Restarts restarts;
  private final ExtensionCalls extensionCalls = new ExtensionCalls();

  /** Why the first child could not be launched. Written before {@code configure} is called. */
  private @Nullable PluginException launchFailure;

  IsolatedPlugin(Instance instance, Isolation isolation, Children children) {
    this.instance = instance;
    this.isolation = isolation;
    this.children = children;
    this.host = children.parts();
    this.declarations = new Declarations(instance.declared(), this);
    this.restarts = new Restarts(instance, host, this::newJvm, this::startAgain);
  }

  private ChildJvm newJvm(ChildJvm.Owner owner) {
    return ChildJvm.launch(instance, isolation, children, declarations, owner);
  }

  void launch() {
    // What is registered first runs last, so the deleters of structures still find the child.
    instance.scope().atEnd(restarts::end);
    try {
      restarts.launch();
    } catch (PluginException e) {
      launchFailure = e;
    }
  }

  private Duration lifecycleLimit() {
    return host.settings().time(Limit.LIFECYCLE_MILLIS);
  }

  @Override
  public void configure(Definitions plugin) throws Exception {
    if (launchFailure != null) {
      throw launchFailure;
    }
    if (offersOnlyExtensions()) {
      new ExtensionsOnly(requireNonNull(instance.archive()), List.of()).configure(plugin);
    }
    ChildJvm.Configured configured = restarts.serving().awaitConfigured(lifecycleLimit());
    declarations.make(configured.declarations());
    raise(configured.failure());
  }

  /** The host says of an exception from a callback what it would of the original. */
  private static void raise(@Nullable Throwable thrown) throws Exception {
    if (thrown != null) {
      Throwables.throwIfInstanceOf(thrown, Exception.class);
      Throwables.throwIfUnchecked(thrown);
      throw Failures.of(thrown);
    }
  }

  private void awaitSameDeclarations(ChildJvm jvm) throws Exception {
    ChildJvm.Configured configured = jvm.awaitConfigured(lifecycleLimit());
    raise(configured.failure());
    declarations.checkSame(configured.declarations());
  }

  @Override
  public void initialize(Context context) throws Exception {
    declarations.endReadingOptions();
    if (restarts.current().isEmpty()) {
      awaitSameDeclarations(restarts.launch());
    }
    restarts.serving().ask(Request.INITIALIZE, Waiting.ENDLESS);
  }

  @Override
  public void start(Context context) {
    restarts.serving().ask(Request.START, Waiting.ENDLESS);
    restarts.enable();
  }

  /** No supervisor watches this, so it keeps to the limit by itself. */
  private void startAgain(ChildJvm jvm) throws Exception {
    awaitSameDeclarations(jvm);
    for (Request callback : List.of(Request.INITIALIZE, Request.START)) {
      jvm.ask(
          callback,
          new CallWaiting(
              jvm,
              host.processes(),
              instance.scope(),
              CallWaiting.Turn.KEEP,
              "its start",
              lifecycleLimit(),
              "lifecycleMillis"));
    }
  }

  /** The state of a child that has crashed is lost, and an upgrade may be just what mends it. */
  @Override
  public Value handOver(Context context) {
    Object state = askIfAlive(Request.HAND_OVER);
    return Fields.cast(
        Value.class, requireNonNull(state, "it returned null; return Value.NOTHING for no state"));
  }

  @Override
  public void stop(Context context) {
    restarts.disable();
    askIfAlive(Request.STOP);
  }

  /** Runs a callback. Returns NOTHING if the child had crashed before, noticed or not. */
  private @Nullable Object askIfAlive(Request callback) {
    Optional<ChildJvm> jvm = restarts.current();
    try {
      return jvm.isEmpty() ? Value.NOTHING : jvm.get().request(callback, Waiting.ENDLESS);
    } catch (UndeliveredException e) {
      return Value.NOTHING;
    }
  }

  @Override
  public void endJvm() {
    restarts.current().ifPresent(ChildJvm::end);
  }

  @Override
  public boolean offersOnlyExtensions() {
    return instance.provider().className() == null;
  }

  @Override
  public List<?> extensions(Class<?> type) {
    if (ServiceFiles.providersOf(requireNonNull(instance.archive()), type.getName()).isEmpty()) {
      return List.of();
    }
    try {
      if (host.sharing().lentClass(type.getName()) != type) {
        throw new PluginException(
            "it does not see the caller's class; share " + type.getPackageName());
      }
      return extensionCalls.find(
          type,
          (request, arguments) ->
              request(request, "a call of an extension", CallWaiting.Turn.GIVE_UP, arguments));
    } catch (PluginException e) {
      throw new PluginException(
          "its providers of " + type.getName() + " cannot be used from its own JVM: " + e.reason(),
          e);
    }
  }

  @Override
  public Parameter call(String entry, List<Parameter> arguments) {
    Object result =
        request(
            Request.CALL,
            entry,
            CallWaiting.Turn.GIVE_UP,
            entry,
            arguments.toArray(new Parameter[0]));
    return result == null ? Value.NOTHING : Fields.cast(Parameter.class, result);
  }

  @Override
  public @Nullable Object callBack(Request request, @Nullable Object... arguments) {
    return request(request, "a callback of a type", CallWaiting.Turn.KEEP, arguments);
  }

  /** Makes a request that any of the plugin's children can answer, waiting for one if need be. */
  private @Nullable Object request(
      Request request, String what, CallWaiting.Turn turn, @Nullable Object... arguments) {
    boolean isOfProcess = host.processes().current().isInKernel();
    while (true) {
      ChildJvm jvm = restarts.serving();
      if (isOfProcess) {
        jvm.callsOfProcesses().incrementAndGet();
      }
      try {
        String described = request == Request.CALL ? "a call of " + jvm.name() + "." + what : what;
        Object result = jvm.request(request, jvm.waiting(described, turn), arguments);
        if (turn == CallWaiting.Turn.GIVE_UP) {
          restarts.callSucceeded(jvm);
        }
        return result;
      } catch (UndeliveredException e) {
        if (jvm.isPaired()) {
          // The call that this one is part of cannot go on either.
          throw jvm.failure();
        }
      } finally {
        if (isOfProcess) {
          jvm.callsOfProcesses().decrementAndGet();
        }
      }
    }
  }
}
