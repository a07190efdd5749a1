package dev.mortise.host.status;

import java.util.List;
import java.util.Optional;

/** One thing that a plugin offers or uses. Only the host implements this. */
public interface Declaration {
  /** What is declared. Later releases may add kinds. */
  enum Kind {
    /** A function. The detail is its prototype. */
    FUNCTION,
    /** A function that it requires. The detail is the prototype of the use. */
    USE,
    /** A function that it can do without. The detail is the prototype of the use. */
    OPTIONAL_USE,
    /** An option. The detail is its type and value. */
    OPTION,
    /** A value type. */
    TYPE,
    /** A structure type. */
    STRUCTURE,
    /** An interruption. */
    INTERRUPTION,
    /** A scheduler. */
    SCHEDULER,
    /** A sequencer. */
    SEQUENCER,
    /** A package that it exports. */
    EXPORT,
    /**
     * A package that it imports. The detail is the plugin that exports it, if one in a folder does.
     */
    IMPORT
  }

  /** Returns what is declared. */
  Kind kind();

  /** Returns the name, as {@code plugin.entry}; for an export or an import, the package. */
  String name();

  /** Returns the detail that its {@link Kind} describes, or else empty text. */
  String detail();

  /** Returns the help text, which may be empty. */
  String help();

  /**
   * Returns a function's parameters and result as data; empty for the other kinds. In a running
   * host it can also be empty once the version has ended.
   *
   * @since 0.2.0
   */
  default Optional<FunctionShape> shape() {
    return Optional.empty();
  }

  /**
   * Returns whether this is an option that was declared as a secret.
   *
   * @since 0.2.0
   */
  default boolean isSecret() {
    return false;
  }

  /** Returns the range of the provider's versions, for a use that has one. */
  Optional<String> versions();

  /**
   * Returns the Java source of an abstract method that a caller could bind to this published
   * method; empty for other declarations.
   *
   * <p>The host writes the source when it is first asked for, so it is also empty if that version
   * has stopped by then. Statuses from {@code HostBuilder.check} always have it.
   *
   * @since 0.2.0
   */
  default Optional<String> javaMethod() {
    return Optional.empty();
  }

  /**
   * Returns the source of each record, enum, sealed type and exception that {@link #javaMethod}
   * needs. Within one plugin, a name always stands for the same source.
   *
   * @since 0.2.0
   */
  default List<String> javaTypes() {
    return List.of();
  }
}
