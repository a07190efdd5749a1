package dev.mortise.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * The classes that a class file needs at run time. The JVM does without those that are named only
 * by annotations, generic signatures or debugging tables, so they are left out.
 */
final class ClassReferences extends ClassVisitor {
  private static final int MAGIC = 0xCAFEBABE;
  private static final int MAJOR_VERSION_OFFSET = 6;

  private final Set<String> names = new TreeSet<>();
  private @Nullable String sourceFile;

  private ClassReferences() {
    super(Opcodes.ASM9);
  }

  /** Reads a class file, and throws if it is not a whole one. */
  static ClassReferences of(byte[] classFile) throws IOException {
    ClassReferences references = new ClassReferences();
    try {
      ByteBuffer copy = ByteBuffer.wrap(classFile.clone());
      if (copy.getInt(0) != MAGIC) {
        throw new IOException("it is not a class file");
      }
      // ASM refuses the version of any Java that is newer than itself.
      copy.putShort(MAJOR_VERSION_OFFSET, (short) Opcodes.V17);
      new ClassReader(copy.array()).accept(references, ClassReader.SKIP_FRAMES);
    } catch (RuntimeException e) {
      throw new IOException("it is not a whole class file", e);
    }
    return references;
  }

  /** Returns the classes' names, with dots. */
  Set<String> names() {
    return names;
  }

  /** Returns the name of the file that it was compiled from, if the compiler kept that. */
  @Nullable String sourceFile() {
    return sourceFile;
  }

  @Override
  public void visit(
      int version,
      int access,
      String name,
      @Nullable String signature,
      @Nullable String superName,
      String[] interfaces) {
    addClass(superName);
    for (String implemented : interfaces) {
      addClass(implemented);
    }
  }

  @Override
  public void visitSource(@Nullable String source, @Nullable String debug) {
    sourceFile = source;
  }

  @Override
  public @Nullable FieldVisitor visitField(
      int access, String name, String type, @Nullable String signature, @Nullable Object value) {
    add(Type.getType(type));
    return null;
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String type,
      @Nullable String signature,
      String @Nullable [] thrown) {
    add(Type.getType(type));
    for (String exception : thrown == null ? new String[0] : thrown) {
      addClass(exception);
    }
    return new Code();
  }

  private void addClass(@Nullable String internalName) {
    if (internalName != null) {
      add(Type.getObjectType(internalName));
    }
  }

  private void addMember(String owner, String type) {
    addClass(owner);
    add(Type.getType(type));
  }

  private void addConstant(Object constant) {
    if (constant instanceof Type type) {
      add(type);
    } else if (constant instanceof Handle handle) {
      addMember(handle.getOwner(), handle.getDesc());
    } else if (constant instanceof ConstantDynamic dynamic) {
      add(Type.getType(dynamic.getDescriptor()));
      addConstant(dynamic.getBootstrapMethod());
    }
  }

  private void add(Type type) {
    switch (type.getSort()) {
      case Type.OBJECT -> names.add(type.getClassName());
      case Type.ARRAY -> add(type.getElementType());
      case Type.METHOD -> {
        add(type.getReturnType());
        for (Type argument : type.getArgumentTypes()) {
          add(argument);
        }
      }
      default -> {}
    }
  }

  private final class Code extends MethodVisitor {
    Code() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
      addClass(type);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String type) {
      addMember(owner, type);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String type, boolean isInterface) {
      addMember(owner, type);
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String type, Handle bootstrap, Object... arguments) {
      add(Type.getType(type));
      addConstant(bootstrap);
      for (Object argument : arguments) {
        addConstant(argument);
      }
    }

    @Override
    public void visitLdcInsn(Object value) {
      addConstant(value);
    }

    @Override
    public void visitMultiANewArrayInsn(String type, int dimensions) {
      add(Type.getType(type));
    }

    @Override
    public void visitTryCatchBlock(Label start, Label end, Label handler, @Nullable String type) {
      addClass(type);
    }
  }
}
