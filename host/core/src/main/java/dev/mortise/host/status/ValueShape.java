package dev.mortise.host.status;

import java.util.List;
import java.util.Map;

/**
 * Describes a Java type in a published method's signature, without its class. Only the host
 * implements this.
 *
 * <p>A type can contain itself, so code that walks a shape must remember what it has visited.
 * Within one {@link FunctionShape}, the shapes of one record or sealed type are equal.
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

  /**
   * Returns the prototype's type for it. For example, a {@code BigDecimal} is passed as {@code
   * STR}.
   */
  String typeName();

  /**
   * Returns the parts that its {@link Kind} describes, such as a list's element type; empty for
   * other kinds.
   */
  List<ValueShape> parts();

  /**
   * Returns a record's fields or a sealed type's cases, by name and in order; empty for other
   * kinds.
   */
  Map<String, ValueShape> members();

  /** Returns an enum's constants in order, or else none. */
  List<String> constants();
}
