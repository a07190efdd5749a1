package dev.mortise.host.scenario.plugin;

import dev.mortise.api.Context;
import dev.mortise.api.process.Guard;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.OptionalApi;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Processes that wake by the clock. With no guard they may be ended at any safe point, so each tick
 * makes one change to its own plugin's state and one call.
 */
final class Timers {
  static final Duration PERIOD = Duration.ofMillis(5);

  private final Account account;
  private final Hops hops;

  /** Shared by the timers, since a simulated clock would otherwise spin for ever. */
  private final AtomicInteger ticksLeft;

  /**
   * On {@code ssm.realtime} a late timer catches up, so timers that ask more than the machine can
   * do would make the model fall behind without limit. There, a tick is skipped until this wall
   * time.
   */
  private volatile long nextTickAt = System.nanoTime();

  Timers(Account account, Hops hops) {
    this.account = account;
    this.hops = hops;
    this.ticksLeft =
        new AtomicInteger(account.role.scheduler().equals("ssm.simulated") ? 40 : 1_000_000);
  }

  void start() {
    if (account.role.has(Feature.TIMER)) {
      account.context.spawn(
          "timer",
          process -> {
            do {
              process.sleep(PERIOD);
            } while (isTooSoon() || (tick(Ledger.Origin.PROCESS) && guardedTick(process)));
          });
    }
    if (account.role.has(Feature.BLOCKING_ROUTINE)) {
      Routines.repeatBlocking(account.context, () -> isTooSoon() || tick(Ledger.Origin.PROCESS));
    }
    if (account.role.has(Feature.STEPPED_ROUTINE)) {
      Routines.repeatStepped(account.context, () -> isTooSoon() || tick(Ledger.Origin.ROUTINE));
    }
  }

  private boolean isTooSoon() {
    return account.role.scheduler().equals("ssm.realtime") && System.nanoTime() - nextTickAt < 0;
  }

  /** Returns whether to go on. */
  private boolean tick(Ledger.Origin origin) {
    Optional<Operation> operation = account.ledger.draw(origin, -1);
    if (operation.isEmpty()) {
      return false;
    }
    account.apply(operation.get().effect(Operation.TICK));
    long start = System.nanoTime();
    hops.call(operation.get());
    // Each of up to four plugins then takes no more than a tenth of the time.
    long end = System.nanoTime();
    nextTickAt = end + Math.min(10 * (end - start), 20 * PERIOD.toNanos());
    account.ran("a timer");
    return ticksLeft.decrementAndGet() > 0;
  }

  private boolean guardedTick(Context process) {
    if (!account.role.has(Feature.GUARD)) {
      return true;
    }
    Optional<Operation> operation =
        account.ledger.draw(Ledger.Origin.GUARDED, account.role.plugin());
    return operation.isPresent()
        && account.ledger.attempt(
            operation.get(),
            () -> {
              try (Guard guard = OptionalApi.holdUpgrades(process)) {
                return hops.run(operation.get());
              }
            });
  }
}
