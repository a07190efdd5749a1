package dev.mortise.host.event;

import com.google.errorprone.annotations.concurrent.GuardedBy;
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
 * The addresses that come and go together: the numbered ones of one version of a plugin, or the
 * named ones of all its versions. It knows their queues weakly, so that one that nobody holds can
 * go.
 */
public final class AddressBook {
  /** A queue that some of the addresses have joined. */
  interface Membership {
    /** Removes their boxes, with the events. */
    void discardAll(AddressBook book);

    /** Makes them leave, but keeps their events. */
    void suspendAll(AddressBook book);

    void resumeAll(AddressBook book);
  }

  final String plugin;

  @GuardedBy("this")
  private final Set<Membership> queues = Collections.newSetFromMap(new WeakHashMap<>());

  @GuardedBy("this")
  private final Map<String, HostAddress> named = new HashMap<>();

  @GuardedBy("this")
  private long made;

  @GuardedBy("this")
  private boolean ended;

  public AddressBook(String plugin) {
    this.plugin = plugin;
  }

  public synchronized Address newAddress(@Nullable Structure owner) {
    return new HostAddress(null, ++made, owner, this);
  }

  synchronized Address named(String name) {
    HostAddress address = named.get(name);
    if (address == null) {
      address = new HostAddress(name, ++made, null, this);
      named.put(name, address);
    }
    return address;
  }

  /** Called under the queue's monitor. */
  synchronized void joining(HostAddress address, Membership queue) {
    if (ended) {
      throw new PluginException(address + " has ended with its plugin");
    }
    queues.add(queue);
  }

  synchronized List<Membership> queues() {
    return List.copyOf(queues);
  }

  /** Makes every address leave its queues for good. */
  public void end() {
    synchronized (this) {
      ended = true;
    }
    for (Membership queue : queues()) {
      queue.discardAll(this);
    }
  }
}
