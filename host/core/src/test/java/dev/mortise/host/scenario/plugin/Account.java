package dev.mortise.host.scenario.plugin;

import dev.mortise.api.Context;
import dev.mortise.api.value.Value;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.RemoteLedger;
import dev.mortise.host.scenario.shared.Role;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The state of one plugin object. Its monitor guards the state, and is held over no wait. */
final class Account {
  final Role role;
  final Context context;
  final Ledger ledger;
  private final int version;
  private final List<Long> effects = new ArrayList<>();
  private long balance;

  Account(Role role, Context context) {
    this.role = role;
    this.context = context;
    this.ledger = role.isIsolated() ? new RemoteLedger(role.socket()) : Ledger.OPEN.get(role.run());
    this.version = ledger.initialized(role);
    if (context.inherited().isPresent()) {
      ByteBuffer state = ByteBuffer.wrap(context.inherited().get().asBytes());
      balance = state.getLong();
      while (state.hasRemaining()) {
        effects.add(state.getLong());
      }
    }
  }

  String name(String entry) {
    return Role.name(role.plugin()) + "." + entry;
  }

  void ran(String what) {
    ledger.ran(version, what);
  }

  void apply(long effect) {
    apply(effect, 0);
  }

  synchronized void apply(long effect, long coins) {
    effects.add(effect);
    balance += coins;
    ledger.applied(version, effect);
  }

  synchronized Value handOver() {
    ledger.handedOver(version);
    if (!role.has(Feature.STATE)) {
      return Value.NOTHING;
    }
    ByteBuffer state = ByteBuffer.allocate(Long.BYTES * (effects.size() + 1)).putLong(balance);
    for (long effect : effects) {
      state.putLong(effect);
    }
    return Value.of(state.array());
  }

  synchronized void stopping() {
    ledger.stopping(version, balance, effects);
  }
}
