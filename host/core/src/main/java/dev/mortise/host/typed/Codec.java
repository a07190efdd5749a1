package dev.mortise.host.typed;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import org.jspecify.annotations.Nullable;

/** Carries one Java type across as a parameter. */
abstract class Codec {
  /** The Java type, for messages. */
  final String javaName;

  /** The prototype's atom for it. */
  final String atom;

  Codec(String javaName, String atom) {
    this.javaName = javaName;
    this.atom = atom;
  }

  abstract Parameter encodePresent(Object object, int depth);

  abstract Object decode(Parameter parameter);

  final Parameter encode(@Nullable Object object) {
    return encode(object, 0);
  }

  /** Encodes an object that lies within {@code depth} lists, maps and records. */
  final Parameter encode(@Nullable Object object, int depth) {
    if (depth > Value.MAX_DEPTH) {
      throw new TooDeep();
    }
    if (object == null) {
      throw new PluginException("a null " + javaName + " cannot cross; declare it as an Optional");
    }
    return encodePresent(object, depth);
  }

  /** Returns what stands for a record field that was not sent; null if it must be sent. */
  @Nullable Object absent() {
    return null;
  }

  /**
   * Returns why what another codec of the same atom sends cannot be read by this one; null if it
   * can.
   */
  abstract @Nullable String cannotRead(Codec sender, Fit fit);

  final String mismatch(Codec sender) {
    return sender.javaName + " does not fit " + javaName;
  }

  /** A failure whose path of fields is too long to be of use in the message. */
  static final class TooDeep extends PluginException {
    TooDeep() {
      super("values nest deeper than the limit of " + Value.MAX_DEPTH);
    }
  }

  /** Adds a place, such as a field's name, to the message of a failure. */
  static PluginException at(String place, PluginException e) {
    return new PluginException(e.interruption(), place + ": " + e.reason(), e.getCause());
  }
}
