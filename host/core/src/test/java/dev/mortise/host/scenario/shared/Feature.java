package dev.mortise.host.scenario.shared;

/** Something that a scenario may use. Each can be dropped by itself when a scenario is shrunk. */
public enum Feature {
  /** Plugins hand over their balance and the effects that they have applied. */
  STATE(Kind.GENERAL),
  /** An operation goes through several plugins, perhaps through one of them twice. */
  NESTED(Kind.GENERAL),
  /** Each plugin has a process that wakes on a timer, changes its state and calls a plugin. */
  TIMER(Kind.GENERAL),
  /** As TIMER, in a blocking routine. */
  BLOCKING_ROUTINE(Kind.GENERAL),
  /** As TIMER, in a stepped routine. */
  STEPPED_ROUTINE(Kind.GENERAL),
  /** Workers and timers wait under {@code Context.holdUpgrades}. */
  GUARD(Kind.GENERAL),
  /** The plugins that are marked so call {@code Definitions.exclusive}. */
  EXCLUSIVE(Kind.GENERAL),
  CLOSE_UNDER_LOAD(Kind.GENERAL),

  CALL_LOAD(Kind.LOAD),
  SUBMIT_LOAD(Kind.LOAD),
  EVENT_LOAD(Kind.LOAD),

  BY_NAME(Kind.BASIC),
  /** A worker does the hop in its own code, in no call. */
  DIRECT(Kind.BASIC),
  NO_WAIT(Kind.BASIC),

  BY_HANDLE(Kind.WAY),
  TYPED(Kind.WAY),
  /** The caller gets a value of the callee's type, and returns it through a third plugin. */
  PLUGIN_TYPE(Kind.WAY),
  /** The caller has a thread of its executor make the call, and waits for that. */
  FAN_OUT(Kind.WAY),
  /** The caller makes the call in a synchronized method. */
  SYNCHRONIZED(Kind.WAY),

  /** Blocks the thread briefly, unknown to the host. */
  PARK(Kind.ANY_THREAD),
  /** Leaves an effect to a new process, and does not wait for it. */
  SPAWN(Kind.ANY_THREAD),
  /** Leaves a call to an executor, which {@code stop} flushes. */
  WRITE_BEHIND(Kind.ANY_THREAD),
  /** Leaves an effect to a thread that has called {@code Context.holdUpgrades}. */
  GUARDED_THREAD(Kind.ANY_THREAD),

  PUSH_WHEN_ROOM(Kind.PROTECTED_WAIT),
  OFFLOAD(Kind.PROTECTED_WAIT),
  SHARED_LOCK(Kind.PROTECTED_WAIT),
  JOIN(Kind.PROTECTED_WAIT),
  PROCESS_LOCK(Kind.PROTECTED_WAIT),

  SLEEP(Kind.IDLE_WAIT),
  SOFT_EVENT(Kind.IDLE_WAIT),
  TIMED_EVENT(Kind.IDLE_WAIT),
  NOTIFICATION(Kind.IDLE_WAIT),
  /** Sends a request to a process of the same plugin, and waits for the reply. */
  REQUEST(Kind.IDLE_WAIT),

  HARD_EVENT(Kind.BLOCKING_WAIT),
  /** Forks a routine of each style, and each changes the plugin's state. */
  PAR(Kind.BLOCKING_WAIT);

  /** Where a feature can be used. */
  public enum Kind {
    /** Always available, and never dropped. */
    BASIC,
    GENERAL,
    LOAD,
    /** A way to call a plugin. */
    WAY,
    /** An action that needs no process. */
    ANY_THREAD,
    /** A wait through which a process that has taken an event stays protected. */
    PROTECTED_WAIT,
    /** A wait that is protected only in a call or under a guard. */
    IDLE_WAIT,
    /** As IDLE_WAIT, for a blocking kernel only. */
    BLOCKING_WAIT
  }

  private final Kind kind;

  Feature(Kind kind) {
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  /** An isolated plugin cannot import the package that these use. */
  public boolean needsSsm() {
    return this == BLOCKING_ROUTINE || this == STEPPED_ROUTINE || this == PAR;
  }

  public boolean needsProcess() {
    return kind == Kind.PROTECTED_WAIT || kind == Kind.IDLE_WAIT || kind == Kind.BLOCKING_WAIT;
  }
}
