package dev.mortise.host.call;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of an exception from another JVM whose class this one lacks. It prints the same.
 */
public final class ForeignException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String className;
  private final String[] lineage;
  private final String text;

  public ForeignException(
      String className,
      List<String> lineage,
      @Nullable String message,
      String text,
      @Nullable Throwable cause) {
    super(message, cause);
    this.className = className;
    this.lineage = lineage.toArray(new String[0]);
    this.text = text;
  }

  public String className() {
    return className;
  }

  /** Returns the simple names of an exception's original class and of its superclasses. */
  public static List<String> lineageOf(Throwable thrown) {
    if (thrown instanceof ForeignException foreign) {
      return List.of(foreign.lineage);
    }
    List<String> names = new ArrayList<>();
    for (Class<?> type = thrown.getClass(); type != null; type = type.getSuperclass()) {
      names.add(type.getSimpleName());
    }
    return names;
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // The class name is the original's.
  public String toString() {
    return text;
  }
}
