package dev.mortise.host.typed;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.AASTORE;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ANEWARRAY;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.F_SAME1;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.IFNULL;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SIPUSH;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * A generated implementation of an interface, which is a JDK proxy with a way past the boxes. Its
 * method number {@code i} reads:
 *
 * <pre>{@code
 * MethodHandle shortcut = shortcuts[i];
 * return shortcut != null
 *     ? shortcut.invokeExact(a, b)
 *     : handler.invoke(this, methods[i], new Object[] {a, b});
 * }</pre>
 *
 * <p>It lives in the interface's package and names nothing of the host, so it works for interfaces
 * that are not public, and goes when their class loader does.
 */
final class CallerClass {
  private static final String OBJECT = "java/lang/Object";
  private static final String HANDLE = Type.getInternalName(MethodHandle.class);
  private static final List<Class<?>> FIELDS =
      List.of(MethodHandle[].class, InvocationHandler.class, Method[].class);
  private static final AtomicInteger NUMBERS = new AtomicInteger();

  /** A value is of the JDK's classes, or it would keep the host in memory with the interface. */
  private static final ClassValue<Optional<Constructor<?>>> MADE =
      new ClassValue<>() {
        @Override
        protected Optional<Constructor<?>> computeValue(Class<?> contract) {
          return define(contract);
        }
      };

  private final String name;
  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);

  private CallerClass(String name) {
    this.name = name;
  }

  /** Returns the methods that the class implements, in the order of their numbers. */
  static Method[] methodsOf(Class<?> contract) {
    Map<String, Method> methods = new TreeMap<>();
    for (Method method : contract.getMethods()) {
      if (Modifier.isAbstract(method.getModifiers()) && !Members.isOfObject(method)) {
        methods.merge(
            method.getName() + Type.getMethodDescriptor(method), method, CallerClass::stricter);
      }
    }
    try {
      methods.put("", Object.class.getMethod("toString"));
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Object has no toString", e);
    }
    return methods.values().toArray(new Method[0]);
  }

  private static Method stricter(Method one, Method other) {
    return other.getExceptionTypes().length < one.getExceptionTypes().length ? other : one;
  }

  /** Makes an instance. Returns null if the interface's package takes no class from the host. */
  static @Nullable Object newInstance(
      Class<?> contract,
      @Nullable MethodHandle[] shortcuts,
      InvocationHandler handler,
      Method[] methods) {
    Constructor<?> constructor = MADE.get(contract).orElse(null);
    try {
      return constructor == null ? null : constructor.newInstance(shortcuts, handler, methods);
    } catch (ReflectiveOperationException e) {
      throw Members.failure(e);
    }
  }

  private static Optional<Constructor<?>> define(Class<?> contract) {
    try {
      CallerClass.class.getModule().addReads(contract.getModule());
      MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(contract, MethodHandles.lookup());
      Method[] methods = methodsOf(contract);
      for (Method method : methods) {
        lookup.accessClass(method.getReturnType());
      }
      String name = Type.getInternalName(contract) + "$$Mortise" + NUMBERS.incrementAndGet();
      Class<?> made = lookup.defineClass(new CallerClass(name).write(contract, methods));
      return Optional.of(Members.opened(made.getConstructors()[0]));
    } catch (IllegalAccessException | LinkageError | SecurityException e) {
      return Optional.empty();
    }
  }

  /** The class is not final, since Spring wraps a bean in a subclass. */
  private byte[] write(Class<?> contract, Method[] methods) {
    String[] interfaces = {Type.getInternalName(contract)};
    writer.visit(V17, ACC_PUBLIC | ACC_SUPER, name, null, OBJECT, interfaces);
    writeConstructor();
    for (int i = 0; i < methods.length; i++) {
      String descriptor = Type.getMethodDescriptor(methods[i]);
      MethodVisitor code =
          writer.visitMethod(
              ACC_PUBLIC, methods[i].getName(), descriptor, null, exceptionsOf(methods[i]));
      writeShortcut(code, i, descriptor);
      writeInvocation(code, i, methods[i]);
      code.visitMaxs(0, 0);
    }
    return writer.toByteArray();
  }

  /** A subclass that Spring generates wraps any checked exception that is not declared here. */
  private static String[] exceptionsOf(Method method) {
    Class<?>[] types = method.getExceptionTypes();
    String[] names = new String[types.length];
    for (int i = 0; i < types.length; i++) {
      names[i] = Type.getInternalName(types[i]);
    }
    return names;
  }

  private void writeConstructor() {
    String descriptor = MethodType.methodType(void.class, FIELDS).toMethodDescriptorString();
    MethodVisitor code = writer.visitMethod(ACC_PUBLIC, "<init>", descriptor, null, null);
    code.visitVarInsn(ALOAD, 0);
    code.visitMethodInsn(INVOKESPECIAL, OBJECT, "<init>", "()V", false);
    for (int i = 0; i < FIELDS.size(); i++) {
      String type = Type.getDescriptor(FIELDS.get(i));
      writer.visitField(ACC_PRIVATE | ACC_FINAL, "field" + i, type, null, null);
      code.visitVarInsn(ALOAD, 0);
      code.visitVarInsn(ALOAD, 1 + i);
      code.visitFieldInsn(PUTFIELD, name, "field" + i, type);
    }
    code.visitInsn(RETURN);
    code.visitMaxs(0, 0);
  }

  private void writeShortcut(MethodVisitor code, int number, String descriptor) {
    Label absent = new Label();
    loadElement(code, MethodHandle[].class, number);
    code.visitInsn(DUP);
    code.visitJumpInsn(IFNULL, absent);
    int slot = 1;
    for (Type parameter : Type.getArgumentTypes(descriptor)) {
      code.visitVarInsn(parameter.getOpcode(ILOAD), slot);
      slot += parameter.getSize();
    }
    code.visitMethodInsn(INVOKEVIRTUAL, HANDLE, "invokeExact", descriptor, false);
    code.visitInsn(Type.getReturnType(descriptor).getOpcode(IRETURN));
    code.visitLabel(absent);
    code.visitFrame(F_SAME1, 0, null, 1, new Object[] {HANDLE});
    code.visitInsn(POP);
  }

  private void writeInvocation(MethodVisitor code, int number, Method method) {
    load(code, InvocationHandler.class);
    code.visitVarInsn(ALOAD, 0);
    loadElement(code, Method[].class, number);
    code.visitIntInsn(SIPUSH, method.getParameterCount());
    code.visitTypeInsn(ANEWARRAY, OBJECT);
    int index = 0;
    int slot = 1;
    for (Class<?> parameter : method.getParameterTypes()) {
      code.visitInsn(DUP);
      code.visitIntInsn(SIPUSH, index++);
      code.visitVarInsn(Type.getType(parameter).getOpcode(ILOAD), slot);
      slot += Type.getType(parameter).getSize();
      if (parameter.isPrimitive()) {
        Class<?> box = boxOf(parameter);
        call(code, INVOKESTATIC, box, "valueOf", MethodType.methodType(box, parameter));
      }
      code.visitInsn(AASTORE);
    }
    MethodType invoke =
        MethodType.methodType(Object.class, Object.class, Method.class, Object[].class);
    call(code, INVOKEINTERFACE, InvocationHandler.class, "invoke", invoke);
    Class<?> result = method.getReturnType();
    if (result != void.class) {
      code.visitTypeInsn(CHECKCAST, Type.getInternalName(boxOf(result)));
      if (result.isPrimitive()) {
        call(code, INVOKEVIRTUAL, boxOf(result), result + "Value", MethodType.methodType(result));
      }
    }
    code.visitInsn(Type.getType(result).getOpcode(IRETURN));
  }

  private void load(MethodVisitor code, Class<?> field) {
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, name, "field" + FIELDS.indexOf(field), Type.getDescriptor(field));
  }

  private void loadElement(MethodVisitor code, Class<?> field, int index) {
    load(code, field);
    code.visitIntInsn(SIPUSH, index);
    code.visitInsn(AALOAD);
  }

  private static void call(
      MethodVisitor code, int opcode, Class<?> owner, String method, MethodType type) {
    code.visitMethodInsn(
        opcode,
        Type.getInternalName(owner),
        method,
        type.toMethodDescriptorString(),
        owner.isInterface());
  }

  private static Class<?> boxOf(Class<?> type) {
    return MethodType.methodType(type).wrap().returnType();
  }
}
