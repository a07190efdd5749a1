package dev.mortise.host.typed;

import dev.mortise.api.value.PluginException;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Finds the annotations named {@code Nullable} in a class file. Reflection misses those that are
 * not kept for run time, as Kotlin's are not, and those whose library a plugin does not ship.
 */
final class ClassFile {
  private final Map<String, Set<String>> marked = new HashMap<>();
  private final Map<Integer, String> texts = new HashMap<>();

  /** A class that was made at run time has no file, and so no annotations. */
  ClassFile(Class<?> type) {
    String name = "/" + type.getName().replace('.', '/') + ".class";
    try (InputStream file = type.getResourceAsStream(name)) {
      if (file != null) {
        read(new DataInputStream(new ByteArrayInputStream(file.readAllBytes())));
      }
    } catch (IOException e) {
      throw new PluginException("cannot read the class file of " + type.getName() + ": " + e, e);
    }
  }

  boolean isKotlin() {
    return texts.containsValue("Lkotlin/Metadata;");
  }

  /**
   * Returns the nullable places in the type of a field, or of a method without parameters, whose
   * name is followed by {@code ()}. The empty path is the whole type; {@code [} steps to an
   * element, {@code 0;} to the first argument, and {@code *} to a wildcard's bound.
   */
  Set<String> nullablePaths(String member) {
    return marked.getOrDefault(member, Set.of());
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
      boolean wanted = text(in).startsWith("()") || !areMethods;
      for (int attributes = in.readUnsignedShort(); attributes > 0; attributes--) {
        String attribute = text(in);
        byte[] content = in.readNBytes(in.readInt());
        if (wanted && attribute.startsWith("Runtime") && !attribute.contains("Parameter")) {
          readAnnotations(
              new DataInputStream(new ByteArrayInputStream(content)),
              areMethods ? name + "()" : name,
              attribute.contains("Type"));
        }
      }
    }
  }

  private void readAnnotations(DataInputStream in, String member, boolean onTypes)
      throws IOException {
    for (int count = in.readUnsignedShort(); count > 0; count--) {
      boolean onOwnType = true;
      StringBuilder path = new StringBuilder();
      if (onTypes) {
        int target = in.readUnsignedByte();
        onOwnType = target == 0x13 || target == 0x14;
        in.skipNBytes(
            switch (target) {
              case 0x01, 0x16 -> 1;
              case 0x12, 0x17 -> 2;
              default -> 0;
            });
        for (int steps = in.readUnsignedByte(); steps > 0; steps--) {
          int kind = in.readUnsignedByte();
          int argument = in.readUnsignedByte();
          path.append(kind == 0 ? "[" : kind == 2 ? "*" : kind == 3 ? argument + ";" : "");
        }
      }
      String type = readAnnotation(in);
      if (onOwnType && type.matches("L(.*[/$])?Nullable;")) {
        marked.computeIfAbsent(member, key -> new HashSet<>()).add(path.toString());
      }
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
