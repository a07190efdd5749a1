package dev.mortise.samples.priority;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Parameter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Runs one process at a time: the ready one of highest priority, and among equals the one that has
 * waited longest.
 */
final class StrictPriority implements SchedulerPolicy {
  private record Ticket(PluginProcess process, long priority, long arrival) {}

  private final SchedulerControl control;
  private final Map<PluginProcess, Ticket> tickets = new HashMap<>();
  private final TreeSet<Ticket> ready =
      new TreeSet<>(
          Comparator.comparingLong(Ticket::priority).reversed().thenComparingLong(Ticket::arrival));
  private @Nullable Ticket running;
  private long arrivals;

  StrictPriority(SchedulerControl control) {
    this.control = control;
  }

  /** The one parameter is the priority, which is otherwise 0. */
  @Override
  public boolean attach(PluginProcess process, List<Parameter> parameters) {
    if (parameters.size() > 1) {
      return false;
    }
    tickets.put(
        process,
        new Ticket(process, parameters.isEmpty() ? 0 : parameters.get(0).asLong(), arrivals++));
    return true;
  }

  @Override
  public boolean detach(PluginProcess process, List<Parameter> parameters) {
    withdraw(process);
    tickets.remove(process);
    return true;
  }

  @Override
  public void schedule(PluginProcess process, ProcessState state) {
    if (state == ProcessState.RUNNING) {
      return;
    }
    Ticket old = withdraw(process);
    if (state == ProcessState.SUSPENDED) {
      Ticket ticket = new Ticket(process, old.priority(), arrivals++);
      tickets.put(process, ticket);
      ready.add(ticket);
    }
  }

  @Override
  public void dispatch() {
    if (ready.isEmpty()) {
      return;
    }
    if (running == null) {
      running = ready.first();
      ready.remove(running);
      control.run(running.process());
    } else if (ready.first().priority() > running.priority()) {
      running.process().suspend();
    }
  }

  @Override
  public String print() {
    return ready.size() + " ready of " + tickets.size();
  }

  private Ticket withdraw(PluginProcess process) {
    Ticket ticket = requireNonNull(tickets.get(process));
    ready.remove(ticket);
    if (ticket.equals(running)) {
      running = null;
    }
    return ticket;
  }
}
