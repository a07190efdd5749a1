package dev.mortise.host.isolation.wire;

import dev.mortise.api.Health;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Marker;
import java.util.List;

/** The first byte of each object in a frame. */
enum Tag {
  NULL,
  BOOLEAN,
  INTEGER,
  LONG,
  DOUBLE,
  STRING,
  BIG_DECIMAL,
  BIG_INTEGER,
  UUID,
  DURATION,
  BYTE_ARRAY,
  LIST,
  OPTIONAL,
  PARAMETERS,
  /** A constant of one of {@link #ENUMS}. */
  CONSTANT,
  KEYWORD,
  INTERRUPTION,
  EVENT,
  HEALTH,
  THROWABLE,
  BUILTIN_VALUE,
  NULL_VALUE,
  PLUGIN_VALUE,
  /** The isolated plugin's context or one of its types, of which each side has its own form. */
  COUNTERPART,
  SENDERS_OBJECT,
  RECEIVERS_OBJECT;

  static final List<Tag> ALL = List.of(values());

  static final List<Class<? extends Enum<?>>> ENUMS =
      List.of(
          BuiltinType.class,
          Marker.class,
          Wait.class,
          ProcessState.class,
          Health.Level.class,
          Request.StepKind.class);
}
