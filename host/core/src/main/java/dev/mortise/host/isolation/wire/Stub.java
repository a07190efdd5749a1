package dev.mortise.host.isolation.wire;

import org.jspecify.annotations.Nullable;

/** Stands for an object in the other JVM, and keeps that reachable. */
public final class Stub {
  final long id;
  private final Remote remote;
  private final ObjectKind kind;
  private final String label;

  /** What this side's code gets for it. The two keep each other reachable. */
  Object face = this;

  /** The JVM in which a stub's object is. */
  public interface Remote {
    @Nullable Object ask(Request request, @Nullable Object... arguments);

    /** Raises FAILURE if that JVM has ended. */
    void checkLive();
  }

  Stub(long id, Remote remote, ObjectKind kind, String label) {
    this.id = id;
    this.remote = remote;
    this.kind = kind;
    this.label = label;
  }

  public Remote remote() {
    return remote;
  }

  public ObjectKind kind() {
    return kind;
  }

  /** Returns what is known of the object without asking: a type's name. */
  public String label() {
    return label;
  }

  void checkLive() {
    remote.checkLive();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Stub stub
            && stub.remote == remote
            && Boolean.TRUE.equals(remote.ask(Request.EQUALS, this, stub)));
  }

  @Override
  public int hashCode() {
    return Fields.cast(Integer.class, remote.ask(Request.HASH_CODE, this));
  }

  @Override
  public String toString() {
    return Fields.cast(String.class, remote.ask(Request.TO_STRING, this));
  }
}
