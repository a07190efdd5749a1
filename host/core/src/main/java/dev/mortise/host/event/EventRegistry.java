package dev.mortise.host.event;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.host.process.Processes;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** One host's queues and addresses that are found by name. */
public final class EventRegistry {
  private final Processes processes;
  private final int capacity;
  private final Map<String, EventQueue> queues = new ConcurrentHashMap<>();
  private final Map<String, AddressBook> books = new ConcurrentHashMap<>();

  public EventRegistry(Processes processes, int capacity) {
    this.processes = processes;
    this.capacity = capacity;
  }

  public EventQueue newQueue() {
    return new HostQueue("an event queue", processes, capacity);
  }

  public EventQueue queue(String name) {
    return queues.computeIfAbsent(
        name, unused -> new HostQueue("event queue '" + name + "'", processes, capacity));
  }

  public Address address(String name) {
    return books.computeIfAbsent(EntryPoint.parse(name).plugin(), AddressBook::new).named(name);
  }

  /** Ends the named addresses of a plugin that has stopped with no successor. */
  public void pluginGone(String plugin) {
    AddressBook book = books.remove(plugin);
    if (book != null) {
      book.end();
    }
  }
}
