package dev.mortise.host.isolation.wire;

import org.jspecify.annotations.Nullable;

/** What one side knows of the objects that are not sent by value. */
public interface Vocabulary {
  /** The name of the isolated plugin's context among the counterparts. */
  String CONTEXT = "";

  /** Returns the name of the plugin's context, type or structure type; null for other objects. */
  @Nullable String nameOfCounterpart(Object object);

  /** Returns this side's form of the plugin's context, type or structure type. */
  @Nullable Object counterpart(String name);

  /** Returns the stub behind an object, if there is one. */
  @Nullable Stub stubOf(Object object);

  /** Returns what the other side may do with one of this side's objects. */
  ObjectKind kindOf(Object object);

  /** Returns what this side's code gets for a new stub. */
  Object faceOf(Stub stub);

  /** Returns the class of an exception, if both sides have it. */
  @Nullable Class<?> exceptionClass(String name);
}
