/** All that a Mortise plugin compiles against. */
module dev.mortise.api {
  requires static transitive org.jspecify;

  exports dev.mortise.api;
  exports dev.mortise.api.event;
  exports dev.mortise.api.function;
  exports dev.mortise.api.process;
  exports dev.mortise.api.value;
}
