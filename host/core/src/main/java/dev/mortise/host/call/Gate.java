package dev.mortise.host.call;

import org.jspecify.annotations.Nullable;

/** What every call must pass while plugins are being replaced or stopped. */
public interface Gate {
  /**
   * A call that is about to begin. Its frame is on the stack already.
   *
   * @param depth how many calls the thread was in before this one
   * @param caller the plugin whose handle or context is used; null for a callback of a type
   * @param objects the {@link PluginObjects} among the arguments
   */
  record Entry(
      CallStack stack,
      int depth,
      long site,
      PluginScope callee,
      @Nullable PluginScope caller,
      long objects) {}

  /** A call's place at the gate. */
  interface Ticket extends AutoCloseable {
    /**
     * Waits, with the frame off the stack. Returns true if the call is let in, and false if it must
     * ask again.
     */
    boolean await();

    /** Called last: once the frame is back on the stack, or if waiting has failed. */
    @Override
    default void close() {}
  }

  /** Returns null if the call may go on at once. Called on the caller's thread. */
  @Nullable Ticket check(Entry entry);

  /** Hears that the current thread has taken a frame of a plugin off its stack. */
  void left(PluginScope callee, CallStack stack);

  /** Hears that the current thread has sent an event to a mailbox. */
  void sentTo(Object mailbox);
}
