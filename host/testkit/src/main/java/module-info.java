/** JUnit 5 support for the authors of plugins. */
module dev.mortise.testkit {
  requires transitive dev.mortise.host;
  requires transitive org.junit.jupiter.api;
  requires com.google.common;

  exports dev.mortise.testkit;
}
