package dev.mortise.host.event;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.process.Processes;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One host's queues and addresses that are found by name. They last as long as the host. */
public final class EventRegistry {
  private final Processes processes;
  private final int capacity;
  private final Map<String, EventQueue> queues = new ConcurrentHashMap<>();
  private final Map<String, AddressBook> books = new ConcurrentHashMap<>();

  /** The plugins whose boxes are set aside. Only the thread that changes the plugins uses this. */
  private final Set<String> absent = new HashSet<>();

  /** Made for the first queue or the first upgrade. */
  private volatile @Nullable UpgradeEdits edits;

  public EventRegistry(Processes processes, int capacity) {
    this.processes = processes;
    this.capacity = capacity;
  }

  public UpgradeEdits edits() {
    UpgradeEdits made = edits;
    return made != null ? made : makeEdits();
  }

  private synchronized UpgradeEdits makeEdits() {
    UpgradeEdits made = edits;
    if (made == null) {
      made = new UpgradeEdits(processes.stacks());
      edits = made;
    }
    return made;
  }

  /** Calls {@link UpgradeEdits#commit}, unless no version has ever been watched. */
  public void commitEdits(PluginScope arrived, Warnings warnings) {
    if (edits != null) {
      edits().commit(arrived, warnings);
    }
  }

  /** Calls {@link UpgradeEdits#finish}, unless no version has ever been watched. */
  public void finishEdits() {
    if (edits != null) {
      edits().finish();
    }
  }

  public EventQueue newQueue() {
    return new HostQueue("an event queue", processes, edits(), capacity);
  }

  public EventQueue queue(String name) {
    return queues.computeIfAbsent(
        name, unused -> new HostQueue("event queue '" + name + "'", processes, edits(), capacity));
  }

  public Address address(String name) {
    return books.computeIfAbsent(EntryPoint.parse(name).plugin(), AddressBook::new).named(name);
  }

  /** Sets aside the named boxes of a plugin that has stopped with no successor. */
  public void pluginStopped(String plugin) {
    AddressBook book = books.get(plugin);
    if (book != null) {
      absent.add(plugin);
      book.queues().forEach(queue -> queue.suspendAll(book));
    }
  }

  /** Gives a plugin that runs again its boxes back. */
  public void pluginStarted(String plugin) {
    if (absent.remove(plugin)) {
      AddressBook book = requireNonNull(books.get(plugin));
      book.queues().forEach(queue -> queue.resumeAll(book));
    }
  }

  /** Discards the events that were kept for plugins which the host no longer knows. */
  public void retain(Set<String> known) {
    for (String plugin : List.copyOf(absent)) {
      if (!known.contains(plugin)) {
        absent.remove(plugin);
        AddressBook book = requireNonNull(books.get(plugin));
        book.queues().forEach(queue -> queue.discardAll(book));
      }
    }
  }
}
