package dev.mortise.flink;

import dev.mortise.fixtures.JarBuilder;

/** Plugins that several tests use. */
final class Jars {
  private Jars() {}

  /** {@code rule.apply(id)} gives a record whose {@code rule} is the version. */
  static JarBuilder rule(int version) {
    return JarBuilder.plugin(
        "rule",
        "plugin.version(\"%d\").publish(Api.class, id -> new Verdict(%d, id * 2));"
            .formatted(version, version),
        "record Verdict(int rule, long twice) {} interface Api { Verdict apply(long id); }");
  }

  /** Version 9, whose prototype is the same and whose record lacks a field. */
  static JarBuilder ruleWithoutField() {
    return JarBuilder.plugin(
        "rule",
        "plugin.version(\"9\").publish(Api.class, id -> new Verdict(9));",
        "record Verdict(int rule) {} interface Api { Verdict apply(long id); }");
  }
}
