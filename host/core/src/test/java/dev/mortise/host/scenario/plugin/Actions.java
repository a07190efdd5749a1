package dev.mortise.host.scenario.plugin;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.Role;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;

/** What a hop does between taking its coin and passing it on, in either style of kernel. */
final class Actions {
  static final Duration MOMENT = Duration.ofNanos(200_000);

  private final Account account;
  private final Context context;
  private final OwnThreads threads;
  private final EventQueue queue;
  private final SharedLock lock;
  private final Address requests;
  private final Address slips;

  /** Nobody waits for these processes, so only this keeps the load from piling them up. */
  private final Semaphore unjoined = new Semaphore(4);

  /** A wait, and what follows from its result: another wait, or null. */
  private record Pause<T>(Awaitable<T> awaitable, Function<T, Pause<?>> next) {
    Pause<?> block(Context process) {
      return next.apply(process.await(awaitable));
    }

    Step step(SteppedKernel then) {
      return Step.await(
          awaitable,
          (process, result) -> {
            Pause<?> following = next.apply(result);
            return following == null ? then.step(process) : following.step(then);
          });
    }
  }

  Actions(Account account, OwnThreads threads) {
    this.account = account;
    this.context = account.context;
    this.threads = threads;
    this.queue = context.eventQueue(Role.QUEUE);
    this.lock = context.newSharedLock();
    this.requests = joined(context.newAddress());
    this.slips = joined(context.address(account.name("slips")));
  }

  static boolean park() {
    LockSupport.parkNanos(MOMENT.toNanos());
    return true;
  }

  void startHelpers() {
    if (account.role.has(Feature.REQUEST)) {
      serve(
          requests,
          event -> {
            account.apply(event.payload().asLong());
            queue.push(event.origin(), requests, event.payload());
          });
    }
    if (account.role.has(Feature.PUSH_WHEN_ROOM)) {
      serve(slips, event -> account.apply(event.payload().asLong()));
    }
  }

  private void serve(Address address, Consumer<Event> handler) {
    if (account.role.edition() % 2 == 0) {
      context.spawnStepped("helper", process -> serveStepped(address, handler));
      return;
    }
    context.spawn(
        "helper",
        process -> {
          while (true) {
            handler.accept(queue.pull(process, address, Wait.SOFT).orElseThrow());
          }
        });
  }

  private Step serveStepped(Address address, Consumer<Event> handler) {
    return Step.await(
        queue.next(address),
        (process, event) -> {
          handler.accept(event.orElseThrow());
          return serveStepped(address, handler);
        });
  }

  void run(Operation operation) {
    Pause<?> pause = begin(operation);
    while (pause != null) {
      pause = pause.block(context);
    }
  }

  Step runStepped(Operation operation, SteppedKernel then) {
    Pause<?> pause = begin(operation);
    return pause == null ? Step.next(then) : pause.step(then);
  }

  /** Does the action up to its first wait, and returns that, or null. */
  private Pause<?> begin(Operation operation) {
    long effect = operation.effect(Operation.ACTION);
    Feature action = operation.hop().action();
    if (action.kind() == Feature.Kind.PROTECTED_WAIT || action.kind() == Feature.Kind.IDLE_WAIT) {
      return firstWait(action, effect, operation.id() % 2 == 0);
    }
    switch (action) {
      case NO_WAIT -> {}
      case PARK -> park();
      case SPAWN -> spawnIfFew(effect);
      case WRITE_BEHIND -> threads.writeBehind(effect);
      case GUARDED_THREAD -> threads.applyUnderGuard(promised(effect));
      case HARD_EVENT -> {
        Address empty = joined(context.newAddress());
        expect(queue.check(context, empty, MOMENT, Wait.HARD).isEmpty(), "an event from nowhere");
        queue.leave(empty);
      }
      case PAR -> Routines.par(account, promised(effect), promised(effect + 1));
      default -> throw new IllegalArgumentException(action + " is no action");
    }
    return null;
  }

  private Pause<?> firstWait(Feature action, long effect, boolean even) {
    return switch (action) {
      case SLEEP -> last(context.delay(MOMENT), time -> {});
      case OFFLOAD -> offload(promised(effect));
      case PUSH_WHEN_ROOM -> pushSlips(effect, Role.BOX + 2);
      case SHARED_LOCK ->
          new Pause<>(
              even ? lock.read() : lock.write(),
              guard -> last(context.offload(Actions::park), done -> guard.close()));
      case JOIN -> join(child(effect));
      case PROCESS_LOCK -> {
        PluginProcess child = child(effect);
        yield new Pause<>(
            child.lock(),
            guard -> {
              guard.ifPresent(Guard::close);
              return join(child);
            });
      }
      case NOTIFICATION -> {
        PluginProcess waiter = context.currentProcess().orElseThrow();
        context.spawn("notifier", process -> waiter.sendNotification());
        yield last(context.notification(), notified -> expect(notified, "no notification"));
      }
      case TIMED_EVENT -> {
        Address empty = joined(context.newAddress());
        yield last(
            queue.next(empty, MOMENT),
            event -> {
              expect(event.isEmpty(), "an event from nowhere");
              queue.leave(empty);
            });
      }
      case SOFT_EVENT -> {
        Address replies = joined(context.newAddress());
        context.spawn("sender", process -> queue.push(replies, replies, Value.of(effect)));
        yield reply(replies, effect);
      }
      case REQUEST -> {
        Address replies = joined(context.newAddress());
        yield new Pause<>(
            queue.pushWhenRoom(requests, replies, Value.of(promised(effect))),
            sent -> reply(replies, effect));
      }
      default -> throw new IllegalArgumentException(action + " is no wait");
    };
  }

  private Pause<?> offload(long effect) {
    return last(
        context.offload(
            () -> {
              park();
              account.apply(effect);
              return effect;
            }),
        result -> expect(result == effect, "another offload's result"));
  }

  private Pause<?> pushSlips(long effect, int count) {
    return new Pause<>(
        queue.pushWhenRoom(slips, slips, Value.of(effect)),
        sent -> {
          account.ledger.promise(effect, Ledger.Due.EVENT);
          return count == 1 ? null : pushSlips(effect + 1, count - 1);
        });
  }

  private Pause<?> reply(Address replies, long expected) {
    return last(
        queue.next(replies),
        event -> {
          expect(event.isPresent() && event.get().payload().asLong() == expected, "a wrong reply");
          queue.leave(replies);
        });
  }

  private Pause<?> join(PluginProcess child) {
    return last(child.join(), state -> expect(state == ProcessState.ZOMBIE, "a child in " + state));
  }

  private void spawnIfFew(long effect) {
    if (unjoined.tryAcquire()) {
      account.ledger.promise(effect, Ledger.Due.WORK);
      context.spawn(
          "child",
          process -> {
            offload(effect).block(process);
            unjoined.release();
          });
    }
  }

  private PluginProcess child(long effect) {
    account.ledger.promise(effect, Ledger.Due.WORK);
    return context.spawn("child", process -> offload(effect).block(process));
  }

  private static <T> Pause<T> last(Awaitable<T> awaitable, Consumer<T> then) {
    return new Pause<>(
        awaitable,
        result -> {
          then.accept(result);
          return null;
        });
  }

  private long promised(long effect) {
    account.ledger.promise(effect, Ledger.Due.WORK);
    return effect;
  }

  private Address joined(Address address) {
    queue.join(address);
    return address;
  }

  private void expect(boolean condition, String otherwise) {
    if (!condition) {
      account.ledger.wrong(Role.name(account.role.plugin()) + " waited and got " + otherwise);
    }
  }
}
