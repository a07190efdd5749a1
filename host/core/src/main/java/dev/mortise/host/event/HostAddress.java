package dev.mortise.host.event;

import dev.mortise.api.event.Address;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import org.jspecify.annotations.Nullable;

/** An address. Its boxes are in its queues. */
final class HostAddress implements Address {
  final AddressBook book;

  /** Null for an address that has only a number. */
  private final @Nullable String name;

  private final long number;
  private final @Nullable Structure owner;

  HostAddress(@Nullable String name, long number, @Nullable Structure owner, AddressBook book) {
    this.name = name;
    this.number = number;
    this.owner = owner;
    this.book = book;
  }

  static HostAddress of(Address address) {
    if (address instanceof HostAddress own) {
      return own;
    }
    throw new PluginException(address + " is not an address of the host");
  }

  /** Returns whether this is the same address for every version of its plugin. */
  boolean isNamed() {
    return name != null;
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

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  /** Not the identity hash, so that tables of addresses are laid out alike in every run. */
  @Override
  public int hashCode() {
    return book.plugin.hashCode() + (int) number;
  }

  @Override
  public String toString() {
    return "address " + (name != null ? name : book.plugin + "#" + number);
  }
}
