package dev.mortise.host.scenario.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Value;
import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.OptionalApi;
import dev.mortise.host.scenario.shared.Role;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;

/**
 * The plugin of every scenario. The classes of this package are copied into each version's JAR, and
 * a resource there tells them their role.
 */
public final class ScenarioPlugin implements Plugin {
  /** The typed form of the function {@code apply}. */
  public interface Teller {
    long post(String operation);
  }

  private final Map<Integer, FunctionHandle> handles = new HashMap<>();
  private final Map<Integer, InterfaceUse<Teller>> tellers = new HashMap<>();
  private Role role;
  private FunctionHandle journal;
  private Account account;
  private OwnThreads threads;
  private Actions actions;
  private Hops hops;

  @Override
  public void configure(Definitions plugin) throws IOException {
    try (InputStream in = ScenarioPlugin.class.getResourceAsStream("/" + Role.RESOURCE)) {
      role = Role.parse(new String(in.readAllBytes(), UTF_8));
    }
    plugin.name(Role.name(role.plugin()));
    failIf(Fault.CONFIGURE);
    if (role.exclusive()) {
      OptionalApi.exclusive(plugin);
    }
    plugin.function("edition", "-> INT", (context, args) -> Value.of(role.edition()));
    plugin.function(
        "apply",
        role.fault() == Fault.CONTRACT ? "INT -> INT" : "STR -> INT",
        (context, args) -> Value.of(hops.run(Operation.parse(args.get(0).asString()))));
    for (int provider : role.providers()) {
      handles.put(provider, plugin.use(Role.name(provider) + ".apply", "STR -> INT"));
    }
    if (role.has(Feature.TYPED)) {
      plugin.publish(Teller.class, operation -> hops.run(Operation.parse(operation)));
      for (int provider : role.providers()) {
        tellers.put(provider, plugin.bind(Role.name(provider), Teller.class));
      }
    }
    if (role.has(Feature.PLUGIN_TYPE)) {
      defineTickets(plugin);
    }
    if (role.has(Feature.WRITE_BEHIND)) {
      defineJournal(plugin);
    }
  }

  private void defineTickets(Definitions plugin) {
    PluginType<String> ticket = plugin.type("ticket", String.class);
    plugin.function(
        "issue",
        "STR -> VALUE",
        (context, args) -> {
          account.ran("issue");
          return ticket.wrap(args.get(0).asString());
        });
    plugin.function(
        "carry",
        "STR VALUE -> INT",
        (context, args) -> {
          Operation operation = Operation.parse(args.get(0).asString());
          if (operation.hop().action().needsProcess()) {
            context.sleep(Actions.MOMENT);
          }
          account.ran("carry");
          return context.call(operation.function("redeem"), args.get(1));
        });
    plugin.function(
        "redeem",
        "VALUE -> INT",
        (context, args) -> Value.of(hops.run(Operation.parse(ticket.unwrap(args.get(0))))));
  }

  private void defineJournal(Definitions plugin) {
    if (role.plugin() != Role.JOURNAL) {
      journal = plugin.use(Role.name(Role.JOURNAL) + ".write", "INT -> INT");
      return;
    }
    plugin.function(
        "write",
        "INT -> INT",
        (context, args) -> {
          account.apply(args.get(0).asLong());
          return args.get(0);
        });
  }

  @Override
  public void initialize(Context context) {
    context.eventQueue(Role.QUEUE).join(inbox(context));
    failIf(Fault.INITIALIZE);
    account = new Account(role, context);
    threads = new OwnThreads(account, journal);
    actions = new Actions(account, threads);
    hops = new Hops(account, actions, threads, handles, tellers);
  }

  @Override
  public void start(Context context) {
    actions.startHelpers();
    if (role.has(Feature.EVENT_LOAD)) {
      new EventWorker(account, hops, inbox(context)).start();
    }
    new Timers(account, hops).start();
    failIf(Fault.START);
    failIf(Fault.LEAVES_ADDRESS);
  }

  @Override
  public Value handOver(Context context) {
    return account.handOver();
  }

  @Override
  public void stop(Context context) throws InterruptedException {
    account.stopping();
    threads.stop();
    if (role.fault() == Fault.LEAVES_ADDRESS) {
      context.eventQueue(Role.QUEUE).leave(inbox(context));
    }
  }

  private Address inbox(Context context) {
    return context.address(Role.name(role.plugin()) + ".in");
  }

  private void failIf(Fault fault) {
    if (role.fault() == fault) {
      throw new IllegalStateException("planned fault " + fault);
    }
  }
}
