package dev.mortise.host.isolation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.isolation.child.ChildMain;
import dev.mortise.host.isolation.wire.DamagedFrameException;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.ObjectKind;
import dev.mortise.host.isolation.wire.Peer;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.Stub;
import dev.mortise.host.isolation.wire.UndeliveredException;
import dev.mortise.host.isolation.wire.Waiting;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.settings.Isolation;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One child, from its launch to its end: the host's side of the talk with it. Thread-safe. */
final class ChildJvm implements Peer.Side {
  /**
   * How long a child whose connection has closed gets to end by itself, and so show its own cause.
   */
  private static final Duration TIME_TO_DIE = Duration.ofSeconds(1);

  /** Hears of the end, on the thread that has waited for it. */
  interface Owner {
    /** Called before any request fails. Returns what to do next, once they all can. */
    Runnable ended(ChildJvm jvm, boolean wasAskedTo);
  }

  /** What a child has sent when its {@code configure} is over. */
  record Configured(Fields declarations, @Nullable Throwable failure) {}

  private final Instance instance;
  private final Children children;
  private final Isolation isolation;
  private final Declarations declarations;
  private final Path sockets;
  private final Peer peer;
  private final ChildProcess process;
  private final HostRequests requests;
  private final CompletableFuture<Configured> configured = new CompletableFuture<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicInteger callsOfProcesses = new AtomicInteger();
  private volatile boolean isAskedToEnd;
  private volatile @Nullable String cause;

  private ChildJvm(
      Instance instance,
      Isolation isolation,
      Children children,
      Declarations declarations,
      Path sockets)
      throws IOException {
    this.instance = instance;
    this.children = children;
    this.isolation = isolation;
    this.declarations = declarations;
    this.sockets = sockets;
    requests = new HostRequests(this, instance, declarations, children);
    peer =
        new Peer(
            this, sockets.resolve(ChildMain.HOST_SOCKET), sockets.resolve(ChildMain.CHILD_SOCKET));
    try {
      process =
          new ChildProcess(
              children.command().describe(isolation, sockets, instance.origin()),
              this::name,
              children.parts());
    } catch (IOException | RuntimeException e) {
      peer.close();
      throw e;
    }
  }

  /** Starts a child, which goes on to configure its plugin. Raises FAILURE if that cannot begin. */
  static ChildJvm launch(
      Instance instance,
      Isolation isolation,
      Children children,
      Declarations declarations,
      Owner owner) {
    Path sockets = null;
    try {
      sockets = ChildProcess.newSocketFolder();
      ChildJvm jvm = new ChildJvm(instance, isolation, children, declarations, sockets);
      children.started(jvm);
      jvm.peer.listen();
      children.parts().threads().start("child", () -> jvm.watch(owner));
      return jvm;
    } catch (IOException | UnsupportedOperationException e) {
      if (sockets != null) {
        ChildMain.deleteSockets(sockets);
      }
      throw new PluginException("no JVM can be started for it: " + e, e);
    }
  }

  private void watch(Owner owner) {
    cause = process.awaitEnd();
    ChildMain.deleteSockets(sockets);
    Runnable next = owner.ended(this, isAskedToEnd);
    peer.close();
    ended.countDown();
    configured.completeExceptionally(failure());
    children.ended(this);
    try {
      requests.abandon();
      next.run();
    } finally {
      children.parts().processes().stacks().forgetCurrent();
    }
  }

  /** Returns the plugin's name; until it has given one, that of its file. */
  String name() {
    return requireNonNullElse(
        instance.declared().declaredName(), requireNonNull(instance.archive()).source().stem());
  }

  void setConfigured(Configured outcome) {
    configured.complete(outcome);
  }

  Configured awaitConfigured(Duration limit) throws InterruptedException {
    try {
      return configured.get(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw failure();
    } catch (TimeoutException e) {
      process.kill(pastLimit("its start", limit, "lifecycleMillis"));
      throw lost(e);
    }
  }

  static String pastLimit(String what, Duration limit, String key) {
    return what + " ran past the limit of " + limit.toMillis() + " ms (" + key + ")";
  }

  /** Returns whether this thread is in a request of this child, or serves one. */
  boolean isPaired() {
    return peer.isPaired();
  }

  boolean hasEnded() {
    return cause != null;
  }

  /** Counts the calls that processes have open here. */
  AtomicInteger callsOfProcesses() {
    return callsOfProcesses;
  }

  /** Returns a way to wait for a piece of the plugin's code, within the call limit. */
  CallWaiting waiting(String what, CallWaiting.Turn turn) {
    return new CallWaiting(
        this,
        children.parts().processes(),
        instance.scope(),
        turn,
        what,
        isolation.callLimit(),
        "callMillis");
  }

  /**
   * Makes a request. If the child ends meanwhile, this raises FAILURE with the cause.
   *
   * @throws UndeliveredException if none of it has run; the child has ended by then
   */
  @Nullable Object request(Request request, Waiting waiting, @Nullable Object... arguments)
      throws UndeliveredException {
    try {
      return peer.request(request, waiting, arguments);
    } catch (UndeliveredException e) {
      awaitDeath(e);
      throw e;
    } catch (IOException e) {
      throw lost(e);
    } catch (DamagedFrameException e) {
      broken(e);
      throw lost(e);
    }
  }

  /** As {@link #request}, for what only this child can do. */
  @Nullable Object ask(Request request, Waiting waiting, @Nullable Object... arguments) {
    try {
      return request(request, waiting, arguments);
    } catch (UndeliveredException e) {
      throw failure();
    }
  }

  @Override
  public @Nullable Object ask(Request request, @Nullable Object... arguments) {
    return ask(request, briefly(), arguments);
  }

  void collect() {
    try {
      if (configured.isDone()) {
        ask(Request.COLLECT);
      }
    } catch (PluginException e) {
      // A child that has ended holds nothing.
    }
  }

  private PluginException lost(Exception symptom) {
    awaitDeath(symptom);
    return failure();
  }

  private void awaitDeath(Exception symptom) {
    if (!Uninterruptibles.awaitUninterruptibly(ended, TIME_TO_DIE)) {
      process.kill("its connection failed: " + symptom);
      Uninterruptibles.awaitUninterruptibly(ended);
    }
  }

  /** Says how the child has ended. */
  String cause() {
    return isAskedToEnd ? "has been stopped" : requireNonNull(cause);
  }

  PluginException failure() {
    return new PluginException("the JVM of plugin " + name() + " " + cause());
  }

  void kill(String why) {
    process.kill(why);
  }

  /** Ends the child in order, and waits for that. */
  void end() {
    if (!hasEnded()) {
      isAskedToEnd = true;
    }
    process.letGo();
    if (!Uninterruptibles.awaitUninterruptibly(
        ended, TIME_TO_DIE.plusMillis(ChildMain.EXIT_MILLIS))) {
      process.kill("it did not end when asked");
      Uninterruptibles.awaitUninterruptibly(ended);
    }
  }

  @Override
  public @Nullable Object serve(Request request, Fields arguments) throws Throwable {
    return requests.serve(request, arguments);
  }

  /** The class loader is how an upgrade knows whose thread this is. */
  @Override
  public void startThread(String name, Runnable work) {
    children
        .parts()
        .threads()
        .start(
            "child-" + name,
            () -> {
              Thread.currentThread().setContextClassLoader(instance.scope().loader());
              work.run();
            });
  }

  @Override
  public Waiting briefly() {
    return waiting("a request of the host", CallWaiting.Turn.KEEP);
  }

  @Override
  public void broken(Throwable thrown) {
    process.kill(
        thrown instanceof DamagedFrameException
            ? "it sent " + thrown.getMessage()
            : "its connection failed: " + thrown);
  }

  @Override
  public void checkLive() {
    if (hasEnded()) {
      throw new PluginException("this object was in a JVM of plugin " + name() + " that has ended");
    }
  }

  @Override
  public @Nullable String nameOfCounterpart(Object object) {
    return object == instance.context() ? CONTEXT : declarations.nameOfType(object);
  }

  @Override
  public @Nullable Object counterpart(String name) {
    return name.equals(CONTEXT) ? instance.context() : declarations.typeNamed(name);
  }

  @Override
  public @Nullable Stub stubOf(Object object) {
    return object instanceof Stub stub ? stub : null;
  }

  @Override
  public ObjectKind kindOf(Object object) {
    return ObjectKind.of(object);
  }

  @Override
  public Object faceOf(Stub stub) {
    return stub;
  }

  @Override
  public @Nullable Class<?> exceptionClass(String name) {
    return children.parts().sharing().lentClass(name);
  }
}
