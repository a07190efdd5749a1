package dev.mortise.host.scenario.shared;

import dev.mortise.api.value.PluginException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Where plugins report what they do. Only plain data crosses it, so it keeps no plugin in memory.
 * It is thread-safe. A "version" is the number of one plugin object.
 */
public interface Ledger {
  /** The ledgers of the scenarios that are running, by {@link Role#run}. */
  Map<Long, Ledger> OPEN = new ConcurrentHashMap<>();

  /** When a promised effect must have happened. */
  enum Due {
    /** Once the work in flight has ended. */
    WORK,
    /** As WORK, unless the host closes while the event is in its box. */
    EVENT,
    /** Once the plugin has stopped. */
    STOP
  }

  /** What the code that begins an operation is able to do in its first hop. */
  enum Origin {
    THREAD,
    /** A stepped routine, which must not wait for another thread in any way. */
    ROUTINE,
    /** A blocking kernel that makes a call. */
    PROCESS,
    /** A plugin's worker, for an event. */
    WORKER,
    /** A blocking kernel that holds a guard, in its own plugin. */
    GUARDED
  }

  /** Reports that a plugin object has initialized, and returns its number. */
  int initialized(Role role);

  void handedOver(int version);

  /** Reports the start of {@code stop}, with the version's state. */
  void stopping(int version, long balance, List<Long> effects);

  /** Reports that a version's code runs. */
  void ran(int version, String what);

  void applied(int version, long effect);

  void promise(long effect, Due due);

  /** Returns a number that grows each time that it is asked for. */
  long time();

  /** Returns whether the plugin was disabled, or the host closing, at any point since a time. */
  boolean wasDown(int plugin, long since);

  /** Reports that a call or a push, made at some time, has failed. */
  void refused(Operation operation, long since, String failure);

  /** Reports something that a plugin has seen and that must not happen. */
  void wrong(String what);

  /** Makes an operation that begins at a plugin, or at any for -1; none once the load has ended. */
  Optional<Operation> draw(Origin origin, int plugin);

  /** Makes a call that answers with the operation's id, reports it, and says if it was accepted. */
  default boolean attempt(Operation operation, LongSupplier call) {
    long since = time();
    try {
      long answer = call.getAsLong();
      if (answer != operation.id()) {
        wrong("operation " + operation + " was answered with " + answer);
      }
    } catch (PluginException e) {
      refused(operation, since, e.getMessage());
      return false;
    }
    promise(operation.effect(Operation.BEGIN), Due.WORK);
    return true;
  }
}
