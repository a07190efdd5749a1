package dev.mortise.host.typed;

import static java.lang.invoke.MethodType.methodType;

import dev.mortise.host.call.UnboxedCall;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * Converts between a method of primitives and an {@link UnboxedCall}. The first method handles of a
 * JVM take milliseconds to make, so this is for calls that are made often.
 */
final class Unboxed {
  private static final int COUNT = UnboxedCall.MAX_ARGUMENTS;
  private static final MethodType TYPE =
      methodType(long.class, Collections.nCopies(COUNT, long.class));

  private Unboxed() {}

  /** Returns a handle with the type of {@link UnboxedCall#call} that calls a method. */
  static MethodHandle of(Method method, Object target) throws ReflectiveOperationException {
    MethodHandle handle = MethodHandles.lookup().unreflect(method).bindTo(target);
    int count = method.getParameterCount();
    for (int i = 0; i < count; i++) {
      handle = MethodHandles.filterArguments(handle, i, fromBits(handle.type().parameterType(i)));
    }
    handle = MethodHandles.filterReturnValue(handle, toBits(method.getReturnType()));
    return MethodHandles.dropArguments(handle, count, TYPE.parameterList().subList(count, COUNT));
  }

  /** Returns a handle with the type of a method that makes an unboxed call. */
  static MethodHandle as(MethodType shape, UnboxedCall call) throws ReflectiveOperationException {
    MethodHandle handle =
        MethodHandles.lookup().findVirtual(UnboxedCall.class, "call", TYPE).bindTo(call);
    int count = shape.parameterCount();
    handle =
        MethodHandles.insertArguments(
            handle, count, Collections.nCopies(COUNT - count, 0L).toArray());
    for (int i = 0; i < count; i++) {
      handle = MethodHandles.filterArguments(handle, i, toBits(shape.parameterType(i)));
    }
    return MethodHandles.filterReturnValue(handle, fromBits(shape.returnType()));
  }

  /** Returns the boxed form of a primitive that is in the bits of a {@code long}. */
  static Object box(Class<?> type, long bits) {
    return switch (type.getName()) {
      case "long" -> (Object) bits;
      case "int" -> (Object) (int) bits;
      case "short" -> (Object) (short) bits;
      case "byte" -> (Object) (byte) bits;
      case "char" -> (Object) (char) bits;
      case "boolean" -> (Object) (bits != 0);
      case "float" -> (Object) Float.intBitsToFloat((int) bits);
      default -> (Object) Double.longBitsToDouble(bits);
    };
  }

  /** The reverse of {@link #box}. The result of a {@code void} method is 0. */
  static long bitsOf(@Nullable Object boxed) {
    if (boxed instanceof Double real) {
      return Double.doubleToRawLongBits(real);
    }
    if (boxed instanceof Float real) {
      return Float.floatToRawIntBits(real);
    }
    if (boxed instanceof Number whole) {
      return whole.longValue();
    }
    return boxed instanceof Character letter ? letter : Boolean.TRUE.equals(boxed) ? 1 : 0;
  }

  private static MethodHandle toBits(Class<?> type) throws ReflectiveOperationException {
    if (type == void.class) {
      return MethodHandles.zero(long.class);
    }
    return MethodHandles.explicitCastArguments(
        type == double.class
            ? find(Double.class, "doubleToRawLongBits", methodType(long.class, type))
            : type == float.class
                ? find(Float.class, "floatToRawIntBits", methodType(int.class, type))
                : MethodHandles.identity(type),
        methodType(long.class, type));
  }

  private static MethodHandle fromBits(Class<?> type) throws ReflectiveOperationException {
    return MethodHandles.explicitCastArguments(
        type == double.class
            ? find(Double.class, "longBitsToDouble", methodType(type, long.class))
            : type == float.class
                ? find(Float.class, "intBitsToFloat", methodType(type, int.class))
                : MethodHandles.identity(long.class),
        methodType(type, long.class));
  }

  private static MethodHandle find(Class<?> owner, String name, MethodType type)
      throws ReflectiveOperationException {
    return MethodHandles.lookup().findStatic(owner, name, type);
  }
}
