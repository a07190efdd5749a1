package dev.mortise.host.status;

import java.util.List;
import java.util.Map;

/**
 * A Java type of a published method, without its class. A type can hold itself, so a walk must
 * remember where it has been: within one {@link FunctionShape}, the shapes of one record or sealed
 * type are equal. Only the host implements this.
 *
 * @since 0.2.0
 */
public interface ValueShape {
  /** What sort of type it is. Later releases may add kinds. */
  enum Kind {
    /**
     * A type of the JDK that has no parts. Its name is that of the primitive, {@code byte[]}, or
     * the simple name of the class, such as {@code BigDecimal} or {@code LocalDate}.
     */
    SCALAR,
    /** An enum, which has constants. */
    ENUM,
    /** An {@code Optional} or a nullable field. Its part is the content. */
    OPTIONAL,
    /** A list, set or array. Its part is the element. */
    LIST,
    /** A map. Its parts are the key and the value. */
    MAP,
    /** A record, bean or data class. Its members are the fields. */
    RECORD,
    /** A sealed type. Its members are the cases, which are records. */
    SEALED,
    /** A {@code Value}, or the {@code Object} of a {@code Map<String, Object>}. */
    ANY,
    /** A structure or a host object, which is no value. */
    OBJECT
  }

  /** Returns what sort of type it is. */
  Kind kind();

  /** Returns the Java type as messages write it, with no package. */
  String javaName();

  /** Returns what it crosses as, as a prototype writes that: {@code STR} for a decimal. */
  String typeName();

  /** Returns what its kind says, or else none. */
  List<ValueShape> parts();

  /** Returns what its kind says, by name and in order, or else none. */
  Map<String, ValueShape> members();

  /** Returns an enum's constants in order, or else none. */
  List<String> constants();
}
