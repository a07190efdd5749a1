package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.isolation.wire.DamagedFrameException;
import dev.mortise.host.isolation.wire.ExtensionCalls;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.JdbcDrivers;
import dev.mortise.host.loading.JdkClassLoader;
import dev.mortise.host.loading.PluginClassLoader;
import dev.mortise.host.loading.Provider;
import dev.mortise.host.loading.Sharing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The plugin with its class loader. It runs what the host asks for. */
final class LoadedPlugin {
  private final HostSide host;
  private final Sharing sharing;
  private final PluginClassLoader loader;

  /** Null for a JAR that lists no plugin. */
  private final @Nullable String className;

  private final Map<Class<?>, List<?>> providers = new HashMap<>();
  private final ExtensionCalls extensionCalls = new ExtensionCalls();
  private volatile @Nullable Plugin plugin;

  LoadedPlugin(HostSide host, Fields setUp) throws IOException {
    this.host = host;
    Archive archive = Archive.inPlace(setUp.text(), setUp.texts(), setUp.next(Long.class));
    List<String> shared = setUp.texts();
    className = setUp.nextOrNull(String.class);
    sharing = new Sharing(new LentClassLoader(host, !shared.isEmpty()), Set.copyOf(shared));
    loader = new PluginClassLoader(archive, sharing, Map.of());
  }

  void make() {
    Thread.currentThread().setContextClassLoader(loader);
    if (className == null) {
      return;
    }
    Provider<Plugin> chosen = null;
    for (Provider<Plugin> provider : Provider.find(Plugin.class, loader)) {
      Class<?> type = provider.type();
      // A class that cannot be loaded has left a fault in its place.
      if (type == null ? chosen == null : type.getName().equals(className)) {
        chosen = provider;
      }
    }
    if (chosen == null) {
      throw new PluginException(className + " is listed as a plugin, but cannot be found");
    }
    plugin = chosen.create();
  }

  void configure() throws Exception {
    Plugin made = plugin;
    if (made != null) {
      made.configure(host.definitions());
    }
  }

  @Nullable Class<?> lentClass(String name) {
    return sharing.lentClass(name);
  }

  @Nullable Object serve(Request request, Fields arguments) throws Exception {
    Thread.currentThread().setContextClassLoader(loader);
    ChildContext context = host.context();
    ChildDefinitions definitions = host.definitions();
    return switch (request) {
      case CALL ->
          definitions.function(arguments.text()).call(context, listOf(arguments.parameters()));
      case INITIALIZE, START, HAND_OVER, STOP -> callBack(request, context);
      case DEFAULT -> definitions.defaultOf(arguments.text());
      case PARSE, PRINT, COMPARE, COPY_VALUE ->
          Fields.cast(ChildType.class, definitions.typeNamed(arguments.text()))
              .serve(request, arguments);
      case COPY_STRUCTURE, DELETE ->
          Fields.cast(ChildStructureType.class, definitions.typeNamed(arguments.text()))
              .serve(request, arguments);
      case RUN_KERNEL -> {
        arguments.next(BlockingKernel.class).run(context);
        yield null;
      }
      case STEP ->
          arguments
              .next(SteppedBody.class)
              .advance(context, arguments.any(), arguments.nextOrNull(PluginException.class));
      case RUN_WORK -> Opaque.of(WorkOutcome.of(arguments.next(Callable.class)));
      case EXTENSIONS -> extensionCalls.offer(lentInterface(arguments.text()), this::providersOf);
      case CALL_EXTENSION ->
          extensionCalls.call(
              context, lentInterface(arguments.text()), this::providersOf, arguments);
      default -> throw new DamagedFrameException("a request that is not for a child, " + request);
    };
  }

  private static List<Parameter> listOf(Parameter[] parameters) {
    return Collections.unmodifiableList(Arrays.asList(parameters));
  }

  private @Nullable Value callBack(Request request, Context context) throws Exception {
    if (request == Request.INITIALIZE) {
      Warnings warnings =
          new Warnings() {
            @Override
            public void warn(String message, @Nullable Throwable cause) {
              host.warn(message, cause);
            }
          };
      JdbcDrivers.register(loader, sharing, warnings);
      JdkClassLoader.registerProviders(loader, warnings);
    }
    Plugin made = plugin;
    if (made == null) {
      return Value.NOTHING;
    }
    switch (request) {
      case INITIALIZE -> made.initialize(context);
      case START -> made.start(context);
      case STOP -> made.stop(context);
      default -> {
        return made.handOver(context);
      }
    }
    return Value.NOTHING;
  }

  private Class<?> lentInterface(String name) {
    return requireNonNull(lentClass(name), name);
  }

  /** Returns this JAR's providers of a type, each made once. */
  synchronized List<?> providersOf(Class<?> type) {
    List<?> known = providers.get(type);
    if (known != null) {
      return known;
    }
    List<Object> made = new ArrayList<>();
    for (Provider<?> provider : Provider.find(type, loader)) {
      try {
        made.add(provider.create());
      } catch (PluginException e) {
        host.warn(
            "making an extension of " + loader.getName() + " failed: " + Failures.describe(e), e);
      }
    }
    providers.put(type, made);
    return made;
  }
}
