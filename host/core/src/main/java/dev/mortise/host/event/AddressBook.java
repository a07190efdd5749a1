package dev.mortise.host.event;

import dev.mortise.api.event.Address;
import dev.mortise.api.value.Structure;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The addresses that end together. It holds them weakly: one that is in a queue is held by that
 * queue, and a queue that nobody holds must not live as long as the plugin.
 */
public final class AddressBook {
  private final String plugin;
  private final Set<HostAddress> joined = Collections.newSetFromMap(new WeakHashMap<>());
  private final Map<String, HostAddress> named = new HashMap<>();
  private long made;
  private boolean ended;

  public AddressBook(String plugin) {
    this.plugin = plugin;
  }

  public synchronized Address newAddress(@Nullable Structure owner) {
    return new HostAddress(plugin + "#" + ++made, owner, this);
  }

  synchronized Address named(String name) {
    return named.computeIfAbsent(name, unused -> new HostAddress(name, null, this));
  }

  synchronized boolean add(HostAddress address) {
    joined.add(address);
    return !ended;
  }

  synchronized void remove(HostAddress address) {
    joined.remove(address);
  }

  /** Makes every address leave its queues. */
  public void end() {
    List<HostAddress> addresses;
    synchronized (this) {
      ended = true;
      addresses = List.copyOf(joined);
    }
    addresses.forEach(HostAddress::end);
  }
}
