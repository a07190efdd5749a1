package dev.mortise.host.call;

import org.jspecify.annotations.Nullable;

/**
 * What one process is in the middle of, apart from its calls.
 *
 * <p>Whoever has the process's turn writes this, and the scheduler's lock publishes it when the
 * turn ends. Guards and objects can also change on other threads.
 */
public final class ProcessWork {
  // Why the process is at work. Each reason lasts longer than the one before; a rest ends them all.
  private static final int NOTHING = 0;

  /** It has woken, or was spawned by a call. This ends when it offers its turn. */
  private static final int AFTER_WAKING = 1;

  /** It took an event inside a call. This ends when it waits for its scheduler's policy. */
  private static final int AFTER_REPLY = 2;

  private static final int AFTER_EVENT = 3;

  private final PluginScope owner;
  private final int bodyDepth;
  private int stretch = NOTHING;
  private volatile int guards;
  private volatile long objects;

  /**
   * Makes the record of a process that has not begun.
   *
   * @param bodyDepth how many calls are the process's own body, rather than work that it does
   */
  public ProcessWork(PluginScope owner, int bodyDepth) {
    this.owner = owner;
    this.bodyDepth = bodyDepth;
  }

  public PluginScope owner() {
    return owner;
  }

  /** Returns whether a thread of the process that is this deep in calls is inside one. */
  public boolean isCall(int depth) {
    return depth > bodyDepth;
  }

  /**
   * Makes a new process part of the work that spawns it, until it first rests.
   *
   * @param parent the spawning process, if there is one
   * @param depth how many calls the spawning thread is in
   */
  public void inherit(@Nullable ProcessWork parent, int depth) {
    stretch = parent == null ? NOTHING : parent.stretch;
    if (parent == null ? depth > 0 : parent.isCall(depth) || parent.isGuarded()) {
      wake();
    }
  }

  /** The process has taken an event, on a thread that is so deep in calls. */
  public void beginEvent(int depth) {
    stretch = Math.max(stretch, isCall(depth) ? AFTER_REPLY : AFTER_EVENT);
  }

  /** The process is about to wait for its scheduler's policy, outside any call. */
  public void park() {
    if (stretch == AFTER_REPLY) {
      stretch = NOTHING;
    }
    pause();
  }

  /** The process has woken from a sleep or by a notification, outside any call. */
  public void wake() {
    if (stretch == NOTHING) {
      stretch = AFTER_WAKING;
    }
  }

  /** The process is about to wait for an event, a notification or a sleep, outside any call. */
  public void rest() {
    stretch = NOTHING;
    pause();
  }

  /** The process offers its turn outside any call. That ends all work but an event's. */
  public void pause() {
    if (stretch == AFTER_WAKING) {
      stretch = NOTHING;
    }
    if (objects != 0 && stretch == NOTHING && guards == 0) {
      objects = 0;
    }
  }

  /** Returns whether the process has not come to rest since an event or since waking. */
  public boolean isRestless() {
    return stretch != NOTHING;
  }

  public synchronized void addGuards(int change) {
    guards = guards + change;
  }

  public boolean isGuarded() {
    return guards > 0;
  }

  synchronized void receive(long more) {
    objects = objects | more;
  }

  /**
   * Returns the {@link PluginObjects} that it has been given outside calls since it last rested.
   */
  public long objects() {
    return objects;
  }
}
