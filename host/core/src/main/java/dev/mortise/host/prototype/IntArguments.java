package dev.mortise.host.prototype;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * One or two INT arguments, held as numbers. The caller's values do not escape into the list, and
 * the body's do not escape from it, so compiled code need make neither.
 */
public final class IntArguments extends AbstractList<Parameter> implements RandomAccess {
  private final int size;
  private final long first;
  private final long second;

  public IntArguments(long only) {
    this(1, only, 0);
  }

  public IntArguments(long first, long second) {
    this(2, first, second);
  }

  private IntArguments(int size, long first, long second) {
    this.size = size;
    this.first = first;
    this.second = second;
  }

  /** Returns whether an argument is an INT that is not null. */
  public static boolean canHold(@Nullable Parameter argument) {
    return argument instanceof Value value && value.type() == BuiltinType.INT && !value.isNull();
  }

  @Override
  public Parameter get(int index) {
    return Value.of(Objects.checkIndex(index, size) == 0 ? first : second);
  }

  @Override
  public int size() {
    return size;
  }
}
