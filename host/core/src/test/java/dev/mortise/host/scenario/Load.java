package dev.mortise.host.scenario;

import com.google.common.base.Throwables;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/** The application's threads, which call, submit and push until the oracle has no more to draw. */
final class Load {
  private static final long PAUSE_NANOS = 300_000;

  /** The application's own form of the plugins' interface. */
  public interface Teller {
    long post(String operation);
  }

  private final Scenario scenario;
  private final Host host;
  private final Oracle oracle;
  private final Totals totals;
  private final List<Thread> threads = new ArrayList<>();
  private final List<FunctionHandle> handles = new ArrayList<>();
  private final List<Teller> tellers = new ArrayList<>();
  private final List<Address> inboxes = new ArrayList<>();
  private final EventQueue queue;
  private final Address origin;

  /** The events that may still be in a box. Only the pushing thread uses this. */
  private final List<Operation> pushed = new ArrayList<>();

  private volatile boolean ended;

  /** The handles and addresses are taken once, and must stay valid through every change. */
  Load(Scenario scenario, Host host, Oracle oracle, Totals totals) {
    this.scenario = scenario;
    this.host = host;
    this.oracle = oracle;
    this.totals = totals;
    this.queue = host.eventQueue(Role.QUEUE);
    this.origin = host.address("app.out");
    queue.join(origin);
    for (int plugin = 0; plugin < scenario.plugins().size(); plugin++) {
      handles.add(host.use(Role.name(plugin) + ".apply", "STR -> INT"));
      inboxes.add(host.address(Role.name(plugin) + ".in"));
      if (scenario.has(Feature.TYPED)) {
        tellers.add(host.bind(Role.name(plugin), Teller.class));
      }
    }
  }

  void start() {
    repeat(Feature.CALL_LOAD, 2, this::call);
    repeat(Feature.SUBMIT_LOAD, 3, this::submit);
    repeat(Feature.EVENT_LOAD, 1, this::push);
  }

  void end() {
    ended = true;
    oracle.endLoad();
  }

  void join() throws InterruptedException {
    for (Thread thread : threads) {
      thread.join();
    }
  }

  private void repeat(Feature feature, int count, IntConsumer action) {
    for (int i = 0; scenario.has(feature) && i < count; i++) {
      SplittableRandom random = new SplittableRandom(scenario.seed() * 31 + threads.size());
      Thread thread =
          new Thread(
              () -> {
                while (!ended) {
                  action.accept(random.nextInt(handles.size()));
                  LockSupport.parkNanos(random.nextLong(2 * PAUSE_NANOS));
                }
              },
              "scenario-" + feature);
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler(
          (unused, thrown) -> oracle.wrong(Throwables.getStackTraceAsString(thrown)));
      threads.add(thread);
      thread.start();
    }
  }

  private void call(int plugin) {
    oracle
        .draw(Ledger.Origin.THREAD, plugin)
        .ifPresent(operation -> count("calls", oracle.attempt(operation, () -> invoke(operation))));
  }

  private long invoke(Operation operation) {
    int plugin = operation.hop().plugin();
    return switch (operation.hop().way()) {
      case BY_HANDLE -> handles.get(plugin).call(host, operation.encode()).asLong();
      case TYPED -> tellers.get(plugin).post(operation.toString());
      default -> host.call(operation.function("apply"), operation.encode()).asLong();
    };
  }

  private void submit(int unused) {
    oracle
        .draw(Ledger.Origin.PROCESS, -1)
        .ifPresent(
            operation -> count("submits", oracle.attempt(operation, () -> await(operation))));
  }

  private long await(Operation operation) {
    try {
      return host.submit(operation.function("apply"), operation.encode()).join().asLong();
    } catch (CompletionException e) {
      throw e.getCause() instanceof PluginException raised ? raised : e;
    }
  }

  /** Never overfills a box, so a push has no more reason to fail than a call has. */
  private void push(int plugin) {
    pushed.removeIf(oracle::hasBegun);
    if (pushed.stream().filter(event -> event.hop().plugin() == plugin).count() < Role.BOX) {
      oracle.draw(Ledger.Origin.WORKER, plugin).ifPresent(event -> count("events", send(event)));
    }
  }

  private boolean send(Operation operation) {
    long since = oracle.time();
    try {
      queue.push(inboxes.get(operation.hop().plugin()), origin, operation.encode());
    } catch (PluginException e) {
      oracle.refused(operation, since, "push: " + e.getMessage());
      return false;
    }
    oracle.promise(operation.effect(Operation.BEGIN), Ledger.Due.EVENT);
    pushed.add(operation);
    return true;
  }

  private void count(String kind, boolean accepted) {
    totals.add(accepted ? kind : kind + " refused");
  }
}
