package dev.mortise.host.isolation.wire;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.ForeignException;
import dev.mortise.host.call.Termination;
import dev.mortise.host.config.MaskedException;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns an exception into plain data, and back. One whose class the receiver has is rebuilt as that
 * class; any other becomes a {@link ForeignException}, which prints the same.
 */
final class Exceptions {
  private static final int MAX_NESTING = 10;
  private static final int MAX_SUPPRESSED = 8;
  private static final int MAX_FRAMES = 128;

  private Exceptions() {}

  static List<@Nullable Object> describe(Throwable thrown) {
    return describe(thrown, new ArrayList<>());
  }

  private static List<@Nullable Object> describe(Throwable thrown, List<Throwable> seen) {
    seen.add(thrown);
    Throwable original = MaskedException.unmasked(thrown);
    String className =
        original instanceof ForeignException foreign
            ? foreign.className()
            : original.getClass().getName();
    List<Object> frames = new ArrayList<>();
    for (StackTraceElement frame : thrown.getStackTrace()) {
      if (frames.size() < MAX_FRAMES) {
        frames.add(
            Fields.listOf(
                frame.getClassName(),
                frame.getMethodName(),
                frame.getFileName(),
                frame.getLineNumber()));
      }
    }
    Throwable cause = thrown.getCause();
    Object describedCause = cause != null && isNew(cause, seen) ? describe(cause, seen) : null;
    List<Object> suppressed = new ArrayList<>();
    for (Throwable other : thrown.getSuppressed()) {
      if (suppressed.size() < MAX_SUPPRESSED && isNew(other, seen)) {
        suppressed.add(describe(other, seen));
      }
    }
    Object own =
        thrown instanceof PluginException failure
            ? Fields.listOf(
                true,
                className,
                failure.interruption().name(),
                failure.reason(),
                failure.callChain())
            : otherThanInterruption(thrown, className, ForeignException.lineageOf(original));
    return Fields.listOf(describedCause, own, frames, suppressed);
  }

  private static boolean isNew(Throwable thrown, List<Throwable> seen) {
    return seen.size() < MAX_NESTING && seen.stream().noneMatch(earlier -> earlier == thrown);
  }

  private static Object otherThanInterruption(
      Throwable thrown, String className, List<String> lineage) {
    try {
      return Fields.listOf(
          false, className, thrown.getMessage(), String.valueOf(thrown.toString()), lineage);
    } catch (RuntimeException | LinkageError | StackOverflowError unprintable) {
      return Fields.listOf(false, className, null, className, lineage);
    }
  }

  static Throwable rebuild(Fields fields, Vocabulary vocabulary) {
    Object describedCause = fields.any();
    Throwable cause =
        describedCause == null ? null : rebuild(new Fields(describedCause), vocabulary);
    Fields own = new Fields(fields.any());
    Throwable thrown =
        own.flag() ? interruption(own, cause, vocabulary) : other(own, cause, vocabulary);
    List<StackTraceElement> frames = new ArrayList<>();
    for (Object described : fields.next(List.class)) {
      Fields frame = new Fields(described);
      frames.add(
          new StackTraceElement(
              frame.text(),
              frame.text(),
              frame.nextOrNull(String.class),
              frame.next(Integer.class)));
    }
    thrown.setStackTrace(frames.toArray(new StackTraceElement[0]));
    for (Object described : fields.next(List.class)) {
      thrown.addSuppressed(rebuild(new Fields(described), vocabulary));
    }
    return thrown;
  }

  private static PluginException interruption(
      Fields own, @Nullable Throwable cause, Vocabulary vocabulary) {
    String className = own.text();
    Interruption interruption = new Interruption(own.text());
    String reason = own.text();
    Throwable made =
        className.equals(PluginException.class.getName())
            ? null
            : make(vocabulary.exceptionClass(className), reason, cause);
    PluginException failure =
        made instanceof PluginException same
                && same.interruption().equals(interruption)
                && same.reason().equals(reason)
            ? same
            : new PluginException(interruption, reason, cause);
    failure.initCallChain(own.texts());
    return failure;
  }

  private static Throwable other(Fields own, @Nullable Throwable cause, Vocabulary vocabulary) {
    String className = own.text();
    String message = own.nextOrNull(String.class);
    String text = own.text();
    if (className.equals(Termination.class.getName())) {
      return new Termination();
    }
    Throwable made = make(vocabulary.exceptionClass(className), message, cause);
    return made != null && text.equals(made.toString())
        ? made
        : new ForeignException(className, own.texts(), message, text, cause);
  }

  /** Returns null unless the class can make an exception with that message and cause. */
  private static @Nullable Throwable make(
      @Nullable Class<?> type, @Nullable String message, @Nullable Throwable cause) {
    if (type == null || !Throwable.class.isAssignableFrom(type)) {
      return null;
    }
    try {
      Constructor<?> withMessage = null;
      Constructor<?> withCause = null;
      for (Constructor<?> constructor : type.getConstructors()) {
        Class<?>[] takes = constructor.getParameterTypes();
        if (takes.length == 1 && takes[0] == String.class) {
          withMessage = constructor;
        } else if (takes.length == 2
            && takes[0] == String.class
            && Throwable.class.isAssignableFrom(takes[1])
            && (cause == null || takes[1].isInstance(cause))) {
          withCause = constructor;
        }
      }
      if (withCause != null && (cause != null || withMessage == null)) {
        return (Throwable) withCause.newInstance(message, cause);
      }
      Throwable made = withMessage == null ? null : (Throwable) withMessage.newInstance(message);
      return made == null || cause == null ? made : made.initCause(cause);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return null;
    }
  }

  /** Continues the stack trace of the other side with that of this thread. */
  static void continueTrace(Throwable thrown) {
    StackTraceElement[] theirs = thrown.getStackTrace();
    StackTraceElement[] ours = new Throwable().getStackTrace();
    StackTraceElement[] both = Arrays.copyOf(theirs, theirs.length + ours.length);
    System.arraycopy(ours, 0, both, theirs.length, ours.length);
    thrown.setStackTrace(both);
  }
}
