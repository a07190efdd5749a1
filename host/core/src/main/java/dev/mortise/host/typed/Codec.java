package dev.mortise.host.typed;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.List;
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

  abstract @Nullable Object decode(Parameter parameter);

  final Parameter encode(@Nullable Object object) {
    return encode(object, 0);
  }

  /** Encodes an object that lies within {@code depth} lists, maps and records. */
  final Parameter encode(@Nullable Object object, int depth) {
    if (depth > Value.MAX_DEPTH) {
      throw new TooDeep();
    }
    if (object == null) {
      return encodeNull();
    }
    return encodePresent(object, depth);
  }

  Parameter encodeNull() {
    throw new PluginException(
        "a null " + javaName + " cannot cross; declare it as an Optional, or mark it @Nullable");
  }

  /** Encodes the value of a map's key, which a failure names. */
  final Value encodeEntry(String key, @Nullable Object object, int depth) {
    try {
      return encode(object, depth).asValue();
    } catch (TooDeep e) {
      throw e;
    } catch (PluginException e) {
      throw at("key '" + key + "'", e);
    }
  }

  /** Returns the codecs of the values that this one's values hold. */
  List<Codec> parts() {
    return List.of();
  }

  /**
   * Returns why what another codec of the same atom sends cannot be read by this one; null if it
   * can.
   */
  abstract @Nullable String cannotRead(Codec sender, Fit fit);

  final String mismatch(Codec sender) {
    return sender.javaName
        + " does not fit "
        + javaName
        + "; declare types of one shape on both sides";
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
