package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.ObjectKind;
import dev.mortise.host.isolation.wire.Peer;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.Stub;
import dev.mortise.host.isolation.wire.Waiting;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The child's end of the talk: it loads the plugin, and passes the host's requests to it. */
final class HostSide implements Peer.Side {
  private final Peer peer;
  private final GarbageCollection garbage;
  private final ChildContext context = new ChildContext(this);
  private final ChildDefinitions definitions = new ChildDefinitions(this);
  private volatile @Nullable LoadedPlugin loaded;

  HostSide(Path own, Path hosts) throws IOException {
    peer = new Peer(this, own, hosts);
    garbage = new GarbageCollection(peer, this);
  }

  Peer peer() {
    return peer;
  }

  ChildContext context() {
    return context;
  }

  ChildDefinitions definitions() {
    return definitions;
  }

  LoadedPlugin loaded() {
    return requireNonNull(loaded);
  }

  /** Configures the plugin without being asked, so that several children do it side by side. */
  void start() {
    peer.listen();
    startThread(
        "configure",
        new Runnable() {
          @Override
          public void run() {
            configure();
          }
        });
  }

  private void configure() {
    Throwable failure = null;
    try {
      LoadedPlugin plugin = new LoadedPlugin(this, new Fields(ask(Request.SET_UP)));
      loaded = plugin;
      plugin.make();
      plugin.configure();
    } catch (Throwable thrown) {
      failure = thrown;
    }
    try {
      peer.request(Request.DECLARE, Waiting.ENDLESS, definitions.seal(), failure);
    } catch (IOException e) {
      // The host has let go, which it may do as soon as it has read this.
    }
  }

  void close() {
    peer.close();
  }

  @Override
  public @Nullable Object ask(Request request, @Nullable Object... arguments) {
    try {
      garbage.makeRoom();
      return peer.request(request, Waiting.ENDLESS, arguments);
    } catch (IOException e) {
      throw gone(e);
    }
  }

  <T> T ask(Class<T> result, Request request, @Nullable Object... arguments) {
    return Fields.cast(result, ask(request, arguments));
  }

  /** Calls a method of the host's form of an object. */
  @Nullable Object invoke(Object target, String method, @Nullable Object... arguments) {
    return ask(Request.INVOKE, target, method, Fields.listOf(arguments));
  }

  void warn(String message, @Nullable Throwable cause) {
    ask(Request.WARN, message, cause);
  }

  static PluginException gone(IOException cause) {
    return new PluginException(
        "this version of the plugin has stopped, or its host has ended", cause);
  }

  @Override
  public @Nullable Object serve(Request request, Fields arguments) throws Exception {
    Object result = loaded().serve(request, arguments);
    garbage.makeRoom();
    return result;
  }

  @Override
  public void startThread(String name, Runnable work) {
    Thread thread = new Thread(null, work, "mortise-" + name, 0, false);
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public Waiting briefly() {
    return Waiting.ENDLESS;
  }

  @Override
  public void broken(Throwable cause) {
    System.err.println("the connection to the host is broken: " + cause);
    Runtime.getRuntime().halt(1);
  }

  @Override
  public void checkLive() {}

  @Override
  public @Nullable String nameOfCounterpart(Object object) {
    if (object == context) {
      return CONTEXT;
    }
    if (object instanceof ChildStructureType<?> structure) {
      return "$" + structure.name();
    }
    return object instanceof ChildType<?> type ? type.name() : null;
  }

  @Override
  public @Nullable Object counterpart(String name) {
    return name.equals(CONTEXT) ? context : definitions.typeNamed(name);
  }

  @Override
  public @Nullable Stub stubOf(Object object) {
    if (Proxy.isProxyClass(object.getClass())
        && Proxy.getInvocationHandler(object) instanceof HostObject handler) {
      return handler.stub();
    }
    return object instanceof Stub stub ? stub : null;
  }

  @Override
  public ObjectKind kindOf(Object object) {
    return ObjectKind.OPAQUE;
  }

  @Override
  public Object faceOf(Stub stub) {
    garbage.received(stub.kind());
    return stub.kind() == ObjectKind.OPAQUE ? stub : HostObject.proxyFor(stub);
  }

  @Override
  public @Nullable Class<?> exceptionClass(String name) {
    LoadedPlugin plugin = loaded;
    return plugin == null ? null : plugin.lentClass(name);
  }
}
