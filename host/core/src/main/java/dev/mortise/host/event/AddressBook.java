package dev.mortise.host.event;

import dev.mortise.api.event.Address;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The addresses that end together. It knows their queues weakly, so that one that nobody holds can
 * go.
 */
public final class AddressBook {
  final String plugin;

  private final Set<HostQueue> queues = Collections.newSetFromMap(new WeakHashMap<>());
  private final Map<String, HostAddress> named = new HashMap<>();
  private long made;
  private boolean ended;

  public AddressBook(String plugin) {
    this.plugin = plugin;
  }

  public synchronized Address newAddress(@Nullable Structure owner) {
    return new HostAddress(null, ++made, owner, this);
  }

  synchronized Address named(String name) {
    return named.computeIfAbsent(name, unused -> new HostAddress(name, ++made, null, this));
  }

  synchronized void joining(HostAddress address, HostQueue queue) {
    if (ended) {
      throw new PluginException(address + " has ended with its plugin");
    }
    queues.add(queue);
  }

  /** Makes every address leave its queues. */
  public void end() {
    List<HostQueue> joined;
    synchronized (this) {
      ended = true;
      joined = List.copyOf(queues);
    }
    for (HostQueue queue : joined) {
      queue.leaveAll(this);
    }
  }
}
