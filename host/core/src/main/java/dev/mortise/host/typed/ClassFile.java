package dev.mortise.host.typed;

import dev.mortise.api.value.PluginException;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Finds the annotations named {@code Nullable} in a class file. Reflection misses those that are
 * not kept for run time, as Kotlin's are not, and those whose library a plugin does not ship.
 */
final class ClassFile {
  // The targets of a type annotation.
  private static final int FIELD = 0x13;
  private static final int RESULT = 0x14;
  private static final int PARAMETER = 0x16;

  /** By a field's name, or a method's name and descriptor, which a parameter's index follows. */
  private final Map<String, Set<String>> marked = new HashMap<>();

  private final Map<Integer, String> texts = new HashMap<>();
  private final boolean isKotlin;

  /** A class that was made at run time has no file, and the JDK's have no such annotations. */
  ClassFile(Class<?> type) {
    String name = "/" + type.getName().replace('.', '/') + ".class";
    try (InputStream file = Codecs.isOfJdk(type) ? null : type.getResourceAsStream(name)) {
      if (file != null) {
        read(new DataInputStream(new ByteArrayInputStream(file.readAllBytes())));
      }
    } catch (IOException e) {
      throw new PluginException("cannot read the class file of " + type.getName() + ": " + e, e);
    }
    isKotlin = texts.containsValue("Lkotlin/Metadata;");
    texts.clear();
  }

  boolean isKotlin() {
    return isKotlin;
  }

  /**
   * Returns the nullable places in the type of a field. The empty path is the whole type; {@code [}
   * steps to an element, {@code 0;} to the first argument, and {@code *} to a wildcard's bound.
   */
  Set<String> inField(String name) {
    return marked.getOrDefault(name, Set.of());
  }

  Set<String> inResult(Method method) {
    return marked.getOrDefault(keyOf(method), Set.of());
  }

  Set<String> inParameter(Method method, int index) {
    return marked.getOrDefault(keyOf(method) + index, Set.of());
  }

  private static String keyOf(Method method) {
    return method.getName()
        + MethodType.methodType(method.getReturnType(), method.getParameterTypes())
            .toMethodDescriptorString();
  }

  private void read(DataInputStream in) throws IOException {
    in.skipNBytes(8);
    int constants = in.readUnsignedShort();
    int index = 1;
    while (index < constants) {
      int tag = in.readUnsignedByte();
      switch (tag) {
        case 1 -> texts.put(index, in.readUTF());
        case 5, 6 -> in.skipNBytes(8);
        case 7, 8, 16, 19, 20 -> in.skipNBytes(2);
        case 15 -> in.skipNBytes(3);
        default -> in.skipNBytes(4);
      }
      index += tag == 5 || tag == 6 ? 2 : 1;
    }
    in.skipNBytes(6);
    in.skipNBytes(2L * in.readUnsignedShort());
    readMembers(in, false);
    readMembers(in, true);
  }

  private void readMembers(DataInputStream in, boolean areMethods) throws IOException {
    for (int members = in.readUnsignedShort(); members > 0; members--) {
      in.skipNBytes(2);
      String name = text(in);
      String descriptor = text(in);
      for (int attributes = in.readUnsignedShort(); attributes > 0; attributes--) {
        String attribute = text(in);
        byte[] content = in.readNBytes(in.readInt());
        if (attribute.startsWith("Runtime")) {
          readAttribute(
              new DataInputStream(new ByteArrayInputStream(content)),
              attribute,
              areMethods ? name + descriptor : name);
        }
      }
    }
  }

  private void readAttribute(DataInputStream in, String attribute, String member)
      throws IOException {
    if (attribute.endsWith("TypeAnnotations")) {
      readTypeAnnotations(in, member);
    } else if (attribute.endsWith("ParameterAnnotations")) {
      int parameters = in.readUnsignedByte();
      for (int i = 0; i < parameters; i++) {
        readAnnotations(in, member + i);
      }
    } else {
      readAnnotations(in, member);
    }
  }

  private void readAnnotations(DataInputStream in, String place) throws IOException {
    for (int count = in.readUnsignedShort(); count > 0; count--) {
      mark(readAnnotation(in), place, "");
    }
  }

  private void readTypeAnnotations(DataInputStream in, String member) throws IOException {
    for (int count = in.readUnsignedShort(); count > 0; count--) {
      int target = in.readUnsignedByte();
      String place = target == PARAMETER ? member + in.readUnsignedByte() : member;
      in.skipNBytes(
          switch (target) {
            case 0x01 -> 1;
            case 0x12, 0x17 -> 2;
            default -> 0;
          });
      StringBuilder path = new StringBuilder();
      for (int steps = in.readUnsignedByte(); steps > 0; steps--) {
        int kind = in.readUnsignedByte();
        int argument = in.readUnsignedByte();
        path.append(kind == 0 ? "[" : kind == 2 ? "*" : kind == 3 ? argument + ";" : "");
      }
      String type = readAnnotation(in);
      if (target == FIELD || target == RESULT || target == PARAMETER) {
        mark(type, place, path.toString());
      }
    }
  }

  private void mark(String annotation, String place, String path) {
    if (annotation.matches("L(.*[/$])?Nullable;")) {
      marked.computeIfAbsent(place, key -> new HashSet<>()).add(path);
    }
  }

  private String readAnnotation(DataInputStream in) throws IOException {
    String type = text(in);
    for (int pairs = in.readUnsignedShort(); pairs > 0; pairs--) {
      in.skipNBytes(2);
      skipValue(in);
    }
    return type;
  }

  private void skipValue(DataInputStream in) throws IOException {
    switch (in.readUnsignedByte()) {
      case 'e' -> in.skipNBytes(4);
      case '@' -> readAnnotation(in);
      case '[' -> {
        for (int values = in.readUnsignedShort(); values > 0; values--) {
          skipValue(in);
        }
      }
      default -> in.skipNBytes(2);
    }
  }

  private String text(DataInputStream in) throws IOException {
    return texts.getOrDefault(in.readUnsignedShort(), "");
  }
}
