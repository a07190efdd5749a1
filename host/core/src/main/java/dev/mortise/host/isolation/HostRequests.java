package dev.mortise.host.isolation;

import static com.google.common.base.Verify.verify;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.host.config.Settings;
import dev.mortise.host.isolation.wire.DamagedFrameException;
import dev.mortise.host.isolation.wire.ExtensionCalls;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.ObjectKind;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.Stub;
import dev.mortise.host.isolation.wire.Waiting;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Waitable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Does what one child asks for, and undoes what that child would have undone if it had lived. */
final class HostRequests {
  private static final ClassValue<Map<String, Method>> METHODS =
      new ClassValue<>() {
        @Override
        protected Map<String, Method> computeValue(Class<?> type) {
          Map<String, Method> methods = new HashMap<>();
          for (Method method : type.getMethods()) {
            methods.merge(
                method.getName() + method.getParameterCount(), method, HostRequests::theOneSent);
          }
          return methods;
        }
      };

  private final ChildJvm jvm;
  private final Instance instance;
  private final Context context;
  private final Declarations declarations;
  private final Children.Parts host;
  private final ChildCommand command;
  private final ExtensionCalls extensionCalls = new ExtensionCalls();

  // Weak, since whoever has an open guard or an unfinished wait holds it.
  @GuardedBy("this")
  private final Set<Guard> guards = Collections.newSetFromMap(new WeakHashMap<>());

  @GuardedBy("this")
  private final Set<Blocker<?>> waits = Collections.newSetFromMap(new WeakHashMap<>());

  HostRequests(ChildJvm jvm, Instance instance, Declarations declarations, Children children) {
    this.jvm = jvm;
    this.instance = instance;
    this.context = instance.context();
    this.declarations = declarations;
    this.host = children.parts();
    this.command = children.command();
  }

  @Nullable Object serve(Request request, Fields arguments) throws Throwable {
    switch (request) {
      case DECLARE ->
          jvm.setConfigured(
              new ChildJvm.Configured(
                  new Fields(arguments.any()), arguments.nextOrNull(Throwable.class)));
      case WARN -> host.warnings().warn(arguments.text(), arguments.nextOrNull(Throwable.class));
      case CHECKPOINT -> {
        if (arguments.flag()) {
          context.suspendKernel();
        } else {
          context.checkpoint();
        }
      }
      default -> {
        return answer(request, arguments);
      }
    }
    return null;
  }

  private @Nullable Object answer(Request request, Fields arguments) throws Throwable {
    return switch (request) {
      case USE -> declarations.use(arguments.text()).call(context, arguments.parameters());
      case INVOKE ->
          noted(invoke(arguments.object(), arguments.text(), arguments.next(List.class)));
      case AWAIT ->
          noted(context.await(endingWithChild(arguments.object()), arguments.next(Wait.class)));
      case PULL -> pull(arguments.next(EventQueue.class), arguments);
      case IS_PRESENT -> declarations.use(arguments.text()).isPresent();
      case OPTION -> declarations.option(arguments.text());
      case SET_UP -> setUp();
      case RESOURCES -> resources(arguments.text());
      case DATA_FOLDER -> context.dataFolder().toString();
      case CONTENT -> Opaque.unlessPlain(arguments.next(Structure.class).as(Object.class));
      case NEW_KERNEL -> newKernel(arguments.next(Stub.class));
      case NEW_STEPPED_KERNEL -> newSteppedKernel(arguments.next(Stub.class));
      case OFFLOAD -> offload(arguments.next(Stub.class));
      case EXTENSIONS -> extensionCalls.offer(lent(arguments.text()), context::extensions);
      case CALL_EXTENSION ->
          extensionCalls.call(context, lent(arguments.text()), context::extensions, arguments);
      default -> throw new DamagedFrameException("a request that is not for the host, " + request);
    };
  }

  private List<?> setUp() throws IOException {
    Archive archive = requireNonNull(instance.archive());
    Settings settings = host.settings();
    return Fields.listOf(
        instance.origin(),
        command.layoutOf(archive),
        settings.limit(Limit.ENTRY_BYTES),
        List.copyOf(settings.shared),
        instance.provider().className());
  }

  private List<byte[]> resources(String name) throws IOException {
    List<byte[]> found = new ArrayList<>();
    for (URL url : Collections.list(host.sharing().application().getResources(name))) {
      try (InputStream in = url.openStream()) {
        found.add(in.readAllBytes());
      }
    }
    return found;
  }

  private Class<?> lent(String className) {
    return Fields.cast(Class.class, host.sharing().lentClass(className));
  }

  /** Only the methods of the API's own interfaces can be reached. */
  private @Nullable Object invoke(Object target, String name, List<?> arguments) throws Throwable {
    Class<?> type = target == context ? Context.class : ObjectKind.of(target).type();
    Method method = type == Object.class ? null : METHODS.get(type).get(name + arguments.size());
    if (method == null) {
      throw new DamagedFrameException("a call of no method of " + type.getSimpleName());
    }
    try {
      Object result = method.invoke(target, arguments.toArray());
      return method.getReturnType() == Object.class ? Opaque.unlessPlain(result) : result;
    } catch (InvocationTargetException e) {
      throw requireNonNull(e.getCause());
    }
  }

  /**
   * Chooses between overloads with as many parameters, which a request cannot tell apart. The child
   * runs a default one itself.
   */
  private static Method theOneSent(Method one, Method other) {
    verify(
        one.isDefault()
            || other.isDefault()
            || Arrays.equals(one.getParameterTypes(), other.getParameterTypes()),
        "a request cannot tell %s from %s",
        one,
        other);
    return one.isDefault() ? other : one;
  }

  private Object pull(EventQueue queue, Fields arguments) {
    Address destination = arguments.next(Address.class);
    Duration timeout = arguments.nextOrNull(Duration.class);
    return context.await(
        endingWithChild(
            timeout == null ? queue.next(destination) : queue.next(destination, timeout)),
        arguments.next(Wait.class));
  }

  private Kernel newKernel(Stub body) {
    return context.newKernel(process -> jvm.ask(Request.RUN_KERNEL, waitingForKernel(), body));
  }

  private Kernel newSteppedKernel(Stub body) {
    return context.newSteppedKernel(process -> step(body, null, null));
  }

  private Step step(Stub body, @Nullable Object ofWait, @Nullable PluginException raised) {
    Fields reply =
        new Fields(jvm.ask(Request.STEP, waitingForKernel(), body, noted(ofWait), raised));
    Request.StepKind kind = reply.next(Request.StepKind.class);
    boolean hasHandler = reply.flag();
    Step step =
        switch (kind) {
          case DONE -> Step.done();
          case NEXT -> Step.next(process -> step(body, null, null));
          case SUSPEND -> Step.suspendKernel(process -> step(body, null, null));
          case AWAIT ->
              Step.await(
                  endingWithChild(reply.object()), (process, result) -> step(body, result, null));
        };
    return hasHandler ? step.orElse((process, failure) -> step(body, null, failure)) : step;
  }

  private Waiting waitingForKernel() {
    return jvm.waiting("a turn of one of its processes", CallWaiting.Turn.GIVE_UP_FOR_CALLS);
  }

  /** Offloaded work is meant to block, and so has no limit. */
  private Awaitable<?> offload(Stub work) {
    return context.offload(() -> jvm.ask(Request.RUN_WORK, Waiting.ENDLESS, work));
  }

  /** Returns a wait that also fails when the child ends, and so takes no event with it. */
  @SuppressWarnings("unchecked") // The result only goes back to the child.
  private Waitable<Object> endingWithChild(Object awaitable) {
    Waitable<Object> waitable = Fields.cast(Waitable.class, awaitable);
    return waiter -> {
      Blocker<Object> wait = waitable.begin(waiter);
      synchronized (this) {
        if (jvm.hasEnded()) {
          throw jvm.failure();
        }
        waits.add(wait);
      }
      return wait;
    };
  }

  /** Notes the guard in a result, if there is one, and returns the result. */
  private @Nullable Object noted(@Nullable Object result) {
    if ((result instanceof Optional<?> optional ? optional.orElse(null) : result)
        instanceof Guard guard) {
      synchronized (this) {
        guards.add(guard);
      }
      if (jvm.hasEnded()) {
        guard.close();
      }
    }
    return result;
  }

  /** Fails the waits of a child that has ended, and closes its guards. */
  void abandon() {
    List<Blocker<?>> unfinished;
    List<Guard> open;
    synchronized (this) {
      unfinished = new ArrayList<>(waits);
      open = new ArrayList<>(guards);
      waits.clear();
      guards.clear();
    }
    for (Blocker<?> wait : unfinished) {
      wait.fail(jvm.failure());
    }
    open.forEach(Guard::close);
  }
}
