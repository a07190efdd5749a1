package dev.mortise.host.scenario;

/** What must hold in every scenario. */
enum Invariant {
  /** A call or a push fails only while its plugin is disabled or the host is closing. */
  NO_CALL_FAILS,
  /** What was accepted takes effect once and whole; what was refused takes none. */
  EXACTLY_ONCE,
  /** A plugin's last version knows each effect of those before it. */
  STATE_KEPT,
  BALANCES_CONSERVED,
  /** Nothing runs in a version after the handOver that replaces it, or after its stop. */
  NOTHING_AFTER_HAND_OVER,
  /** A good upgrade, a disable and an enable succeed. */
  CHANGE_SUCCEEDS,
  FAILED_UPGRADE_CHANGES_NOTHING,
  /** Each plugin object that initializes stops once; an exclusive one before the next begins. */
  LIFECYCLE_ORDER,
  /** Waits and calls give what they should, and nothing else throws. */
  RIGHT_RESULTS,
  NO_UNEXPECTED_WARNING,
  NO_HANG,
  NO_LEAK
}
