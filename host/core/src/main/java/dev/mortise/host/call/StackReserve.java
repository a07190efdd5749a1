package dev.mortise.host.call;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;

/**
 * Makes a thread that is nearly out of stack overflow before it enters a scheduler, and not halfway
 * through changing the scheduler's state.
 *
 * <p>On entry to a method, the JVM makes sure of room for all its local variables, even in compiled
 * code, which may have to fall back on the interpreter. So calling a method with thousands of
 * unused locals tests for that much room in a few nanoseconds. Recursing as deep would cost more
 * than a whole event does. Java source cannot declare such a method briefly, so it is assembled
 * here.
 */
public final class StackReserve {
  /** 24 KiB: enough for a policy's callbacks, and for loading a class on the way. */
  private static final int LOCALS = 3 * 1024;

  /** More than a compiler inlines. Inlined, the test would move to the entry of its caller. */
  private static final int FILLER_BYTES = 400;

  private static final Runnable PROBE = defineProbe();

  private StackReserve() {}

  /** Throws {@link StackOverflowError} if little stack is left. */
  public static void check() {
    PROBE.run();
  }

  /** Returns whether {@link #check} would pass, for work that can be left undone. */
  public static boolean hasRoom() {
    try {
      check();
      return true;
    } catch (StackOverflowError e) {
      return false;
    }
  }

  private static Runnable defineProbe() {
    try {
      return (Runnable)
          MethodHandles.lookup().defineClass(probeClass()).getConstructor().newInstance();
    } catch (IOException | ReflectiveOperationException e) {
      throw new LinkageError("the stack probe cannot be defined", e);
    }
  }

  /**
   * Returns {@code class StackProbe implements Runnable { int n; void run() { 1 / (n + 1); } } }.
   */
  private static byte[] probeClass() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeInt(0xCAFEBABE);
    shorts(out, 0, 52, 17); // The version, and the size of the constant pool.
    for (String text :
        List.of(
            StackReserve.class.getPackageName().replace('.', '/') + "/StackProbe", // 1
            "java/lang/Object", // 2
            "java/lang/Runnable", // 3
            "<init>", // 4
            "run", // 5
            "()V", // 6
            "Code", // 7
            "n", // 8
            "I")) { // 9
      out.writeByte(1);
      out.writeUTF(text);
    }
    constant(out, 7, 1); // 10: this class
    constant(out, 7, 2); // 11: Object
    constant(out, 7, 3); // 12: Runnable
    constant(out, 12, 4, 6); // 13: <init>()V
    constant(out, 10, 11, 13); // 14: Object.<init>
    constant(out, 12, 8, 9); // 15: int n
    constant(out, 9, 10, 15); // 16: this.n
    shorts(out, 0x31, 10, 11, 1, 12); // public final class, extends, implements
    shorts(out, 1, 0x02, 8, 9, 0); // One private field
    shorts(out, 2);
    // aload_0, invokespecial 14
    method(out, 4, 1, new byte[] {0x2A, (byte) 0xB7, 0, 14});
    // iconst_1, aload_0, getfield 16, iconst_1, iadd, idiv, pop, and then nop. A division can trap,
    // so a compiler must keep the locals in mind.
    byte[] divide = {0x04, 0x2A, (byte) 0xB4, 0, 16, 0x04, 0x60, 0x6C, 0x57};
    method(out, 5, LOCALS, Arrays.copyOf(divide, FILLER_BYTES));
    shorts(out, 0);
    return bytes.toByteArray();
  }

  /** Writes a public method with no parameters, which returns after the given code. */
  private static void method(DataOutputStream out, int name, int locals, byte[] code)
      throws IOException {
    shorts(out, 0x01, name, 6, 1, 7);
    out.writeInt(13 + code.length);
    shorts(out, 3, locals);
    out.writeInt(code.length + 1);
    out.write(code);
    out.writeByte(0xB1);
    shorts(out, 0, 0);
  }

  private static void constant(DataOutputStream out, int tag, int... indexes) throws IOException {
    out.writeByte(tag);
    shorts(out, indexes);
  }

  private static void shorts(DataOutputStream out, int... values) throws IOException {
    for (int value : values) {
      out.writeShort(value);
    }
  }
}
