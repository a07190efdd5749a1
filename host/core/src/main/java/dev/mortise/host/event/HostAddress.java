package dev.mortise.host.event;

import dev.mortise.api.event.Address;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An address. It knows its queues, so that it can leave them all when its plugin stops. */
final class HostAddress implements Address {
  private final String name;
  private final @Nullable Structure owner;

  /**
   * The addresses of its plugin that are in some queue. Others need no ending, and may be
   * collected.
   */
  private final AddressBook book;

  private final Set<HostQueue> queues = new LinkedHashSet<>(2);
  private boolean ended;

  HostAddress(String name, @Nullable Structure owner, AddressBook book) {
    this.name = name;
    this.owner = owner;
    this.book = book;
  }

  static HostAddress of(Address address) {
    if (address instanceof HostAddress own) {
      return own;
    }
    throw new PluginException(address + " is not an address of the host");
  }

  @Override
  public boolean hasOwner() {
    return owner != null;
  }

  @Override
  public Structure owner() {
    if (owner == null) {
      throw new PluginException(this + " has no owner");
    }
    return owner;
  }

  synchronized void joining(HostQueue queue) {
    if (ended || !book.add(this)) {
      throw new PluginException(this + " has ended with its plugin");
    }
    queues.add(queue);
  }

  synchronized void left(HostQueue queue) {
    if (queues.remove(queue) && queues.isEmpty()) {
      book.remove(this);
    }
  }

  void end() {
    List<HostQueue> joined;
    synchronized (this) {
      ended = true;
      joined = List.copyOf(queues);
    }
    for (HostQueue queue : joined) {
      queue.leave(this);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  /** Not the identity hash, so that tables of addresses are laid out alike in every run. */
  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return "address " + name;
  }
}
