package dev.mortise.host.scenario.plugin;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Wait;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.OptionalApi;
import dev.mortise.host.scenario.shared.Role;
import dev.mortise.host.scenario.shared.Worker;
import java.time.Duration;
import java.util.Optional;

/** The process that takes operations from a plugin's named address. */
final class EventWorker {
  private static final Duration TIMEOUT = Duration.ofMillis(1);
  private static final int HARD_CHECKS = 3;

  private final Account account;
  private final Hops hops;
  private final EventQueue queue;
  private final Address inbox;

  EventWorker(Account account, Hops hops, Address inbox) {
    this.account = account;
    this.hops = hops;
    this.queue = account.context.eventQueue(Role.QUEUE);
    this.inbox = inbox;
  }

  void start() {
    if (account.role.worker() == Worker.STEPPED) {
      account.context.spawnStepped("worker", this::step);
      return;
    }
    account.context.spawn(
        "worker",
        process -> {
          while (true) {
            takeSome(process);
          }
        });
  }

  private void takeSome(Context process) {
    boolean hard = account.role.worker() == Worker.HARD;
    boolean parallel = account.role.scheduler().equals("run.parallel");
    handle(queue.pull(process, inbox, hard && parallel ? Wait.HARD : Wait.SOFT).orElseThrow());
    if (account.role.worker() == Worker.TIMED) {
      // An untimed wait follows each timeout, or a simulated clock would spin.
      Optional<Event> event;
      do {
        event = queue.check(process, inbox, TIMEOUT, Wait.SOFT);
        event.ifPresent(this::handle);
      } while (event.isPresent());
    }
    for (int i = 0; hard && i < HARD_CHECKS; i++) {
      queue.check(process, inbox, Duration.ZERO, Wait.HARD).ifPresent(this::handle);
    }
  }

  private void handle(Event event) {
    Operation operation = take(event);
    switch (operation.hop().way()) {
      case DIRECT -> hops.run(operation);
      case GUARD -> {
        try (Guard guard = OptionalApi.holdUpgrades(account.context)) {
          hops.run(operation);
        }
      }
      default -> hops.call(operation);
    }
  }

  private Step step(Context unused) {
    return Step.await(
        queue.next(inbox),
        (process, event) -> {
          Operation operation = take(event.orElseThrow());
          if (operation.hop().way() == Feature.DIRECT) {
            return hops.runStepped(operation, this::step);
          }
          Guard guard = OptionalApi.holdUpgrades(process);
          return hops.runStepped(
              operation,
              later -> {
                guard.close();
                return step(later);
              });
        });
  }

  /** An event that has left its box must take effect, even if the host is closing. */
  private Operation take(Event event) {
    Operation operation = Operation.parse(event.payload().asString());
    account.ran("worker");
    account.ledger.promise(operation.effect(Operation.BEGIN), Ledger.Due.WORK);
    return operation;
  }
}
