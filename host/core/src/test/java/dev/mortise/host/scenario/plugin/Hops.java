package dev.mortise.host.scenario.plugin;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.Role;
import java.util.Map;

/** Does a plugin's part of an operation, and calls the next plugin in the way that it asks for. */
final class Hops {
  private final Account account;
  private final Context context;
  private final Actions actions;
  private final OwnThreads threads;
  private final Map<Integer, FunctionHandle> handles;
  private final Map<Integer, InterfaceUse<ScenarioPlugin.Teller>> tellers;

  Hops(
      Account account,
      Actions actions,
      OwnThreads threads,
      Map<Integer, FunctionHandle> handles,
      Map<Integer, InterfaceUse<ScenarioPlugin.Teller>> tellers) {
    this.account = account;
    this.context = account.context;
    this.actions = actions;
    this.threads = threads;
    this.handles = handles;
    this.tellers = tellers;
  }

  long run(Operation operation) {
    begin(operation);
    actions.run(operation);
    end(operation);
    return operation.id();
  }

  Step runStepped(Operation operation, SteppedKernel then) {
    begin(operation);
    return actions.runStepped(
        operation,
        process -> {
          end(operation);
          return then.step(process);
        });
  }

  /** Calls the operation's plugin, and returns whether the call was accepted. */
  boolean call(Operation operation) {
    return account.ledger.attempt(operation, () -> invoke(operation));
  }

  private void begin(Operation operation) {
    long received = operation.index() > 0 ? 1 : 0;
    long paid = operation.hasNext() ? 1 : 0;
    account.ledger.promise(operation.effect(Operation.END), Ledger.Due.WORK);
    account.apply(operation.effect(Operation.BEGIN), received - paid);
  }

  private void end(Operation operation) {
    long refund = operation.hasNext() && !call(operation.next()) ? 1 : 0;
    account.apply(operation.effect(Operation.END), refund);
  }

  private long invoke(Operation operation) {
    int callee = operation.hop().plugin();
    return switch (operation.hop().way()) {
      case BY_HANDLE -> handles.get(callee).call(context, operation.encode()).asLong();
      case TYPED -> tellers.get(callee).get().post(operation.toString());
      case PLUGIN_TYPE -> withTicket(operation);
      case FAN_OUT -> threads.fanOut(() -> byName(operation));
      case SYNCHRONIZED -> holdingMonitor(operation);
      default -> byName(operation);
    };
  }

  private long byName(Operation operation) {
    return context.call(operation.function("apply"), operation.encode()).asLong();
  }

  private synchronized long holdingMonitor(Operation operation) {
    return byName(operation);
  }

  private long withTicket(Operation operation) {
    Parameter ticket = context.call(operation.function("issue"), operation.encode());
    Actions.park();
    return context
        .call(Role.name(operation.hop().via()) + ".carry", operation.encode(), ticket)
        .asLong();
  }
}
