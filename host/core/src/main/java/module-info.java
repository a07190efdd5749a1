/** The embeddable Mortise host. */
module dev.mortise.host {
  requires transitive dev.mortise.api;
  requires com.fasterxml.jackson.core;
  requires com.google.common;
  requires java.management;
  requires org.apache.maven.resolver;
  requires org.apache.maven.resolver.util;
  requires org.objectweb.asm;
  requires static com.google.errorprone.annotations;
  requires static java.desktop;
  requires static java.logging;
  requires static java.sql;

  exports dev.mortise.host;
  exports dev.mortise.host.framework;
  exports dev.mortise.host.settings;
  exports dev.mortise.host.status;
  exports dev.mortise.host.config to
      dev.mortise.cli;
  exports dev.mortise.host.lifecycle to
      dev.mortise.cli;
  exports dev.mortise.host.loading to
      dev.mortise.cli;
  exports dev.mortise.host.text to
      dev.mortise.cli;

  uses dev.mortise.api.Plugin;
}
