package dev.mortise.host.status;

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

  /** Returns the entry point, or the package. */
  String name();

  /** Returns what its kind says, or else empty text. */
  String detail();

  /** Returns the help text, which may be empty. */
  String help();

  /** Returns the range of the provider's versions, for a use that has one. */
  Optional<String> versions();
}
