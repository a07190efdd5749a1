package dev.mortise.host.isolation.wire;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the members of a list from the other side in order, and checks their types. */
public final class Fields {
  private final List<?> members;
  private int next;

  public Fields(@Nullable Object list) {
    this.members = cast(List.class, list);
  }

  /** Makes a list that may hold nulls. */
  public static List<@Nullable Object> listOf(@Nullable Object... members) {
    return Arrays.asList(members);
  }

  public static <T> T cast(Class<T> type, @Nullable Object object) {
    if (!type.isInstance(object)) {
      throw new DamagedFrameException(
          "something else where a " + type.getSimpleName() + " belongs");
    }
    return requireNonNull(type.cast(object));
  }

  public @Nullable Object any() {
    if (next == members.size()) {
      throw new DamagedFrameException("a list that is too short");
    }
    return members.get(next++);
  }

  public <T> T next(Class<T> type) {
    return cast(type, any());
  }

  public <T> @Nullable T nextOrNull(Class<T> type) {
    Object member = any();
    return member == null ? null : cast(type, member);
  }

  public Object object() {
    return next(Object.class);
  }

  public String text() {
    return next(String.class);
  }

  public boolean flag() {
    return next(Boolean.class);
  }

  public Parameter[] parameters() {
    return next(Parameter[].class);
  }

  public List<String> texts() {
    List<String> texts = new ArrayList<>();
    for (Object member : next(List.class)) {
      texts.add(cast(String.class, member));
    }
    return texts;
  }
}
