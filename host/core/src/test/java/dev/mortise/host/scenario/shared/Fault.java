package dev.mortise.host.scenario.shared;

/** What is wrong with a new version. */
public enum Fault {
  NONE,
  CONFIGURE,
  INITIALIZE,
  START,
  /** Its function no longer fits the uses. */
  CONTRACT,
  CORRUPT_JAR,
  /** Its start fails, and its stop then takes its named address out of the queue. */
  LEAVES_ADDRESS
}
