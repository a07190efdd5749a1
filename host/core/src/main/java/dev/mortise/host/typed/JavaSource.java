package dev.mortise.host.typed;

import dev.mortise.api.FunctionBody;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Writes one plugin's functions as Java that a caller can bind. The source needs no import and no
 * annotation: a generic type is written once for each use, and a nullable one as an Optional.
 */
public final class JavaSource {
  /** A function as an abstract method, with the declarations of the types that it names. */
  public record Written(Optional<String> method, List<String> types) {
    public static final Written NONE = new Written(Optional.empty(), List.of());
  }

  /**
   * Java's keywords, and the names that a record's component or an interface's method cannot have.
   */
  private static final Set<String> RESERVED =
      Set.of(
          """
          _ abstract assert boolean break byte case catch char class const continue default do double \
          else enum extends false final finally float for goto if implements import instanceof int \
          interface long native new null package private protected public return short static strictfp \
          super switch synchronized this throw throws transient true try void volatile while \
          clone finalize getClass hashCode notify notifyAll toString wait\
          """
              .split(" "));

  private static final Map<String, String> BOXES =
      Map.of(
          "long",
          "Long",
          "int",
          "Integer",
          "short",
          "Short",
          "byte",
          "Byte",
          "double",
          "Double",
          "float",
          "Float",
          "boolean",
          "Boolean",
          "char",
          "Character");

  /** Cases and exceptions are matched by name, so other types give way to them. */
  private final Set<String> fixed = new HashSet<>();

  private final Map<Object, String> names = new HashMap<>();
  private final Map<Object, Codec> needed = new LinkedHashMap<>();
  private boolean isWritable;

  public JavaSource(Collection<FunctionBody> functions) {
    Set<Codec> seen = new HashSet<>();
    for (FunctionBody function : functions) {
      if (function instanceof PublishedMethod published) {
        Signature signature = published.signature;
        for (Codec argument : signature.codecs().arguments) {
          fixCases(argument, seen);
        }
        fixCases(signature.codecs().result, seen);
        for (Class<?> thrown : signature.method.getExceptionTypes()) {
          if (!Codecs.isOfJdk(thrown)) {
            fixed.add(thrown.getSimpleName());
          }
        }
      }
    }
  }

  private void fixCases(@Nullable Codec codec, Set<Codec> seen) {
    if (codec != null && seen.add(codec)) {
      if (codec instanceof SealedCodec sealed) {
        fixed.addAll(sealed.cases.keySet());
      }
      for (Codec part : codec.parts()) {
        fixCases(part, seen);
      }
    }
  }

  /** Writes a function, unless it is no published method or has a name that Java cannot spell. */
  public Written write(FunctionBody function) {
    if (!(function instanceof PublishedMethod published)) {
      return function instanceof RemoteMethod remote ? remote.source() : Written.NONE;
    }
    needed.clear();
    Signature signature = published.signature;
    MethodCodecs codecs = signature.codecs();
    isWritable = isName(signature.name());
    StringJoiner parameters = new StringJoiner(", ", "(", ")");
    java.lang.reflect.Parameter[] declared = signature.method.getParameters();
    for (int i = 0; i < declared.length; i++) {
      Codec codec = codecs.parameters[i];
      if (codec != null) {
        String name = declared[i].getName();
        parameters.add(typeOf(codec) + " " + (isName(name) ? name : "arg" + i));
      }
    }
    String result = codecs.result == null ? "void" : typeOf(codecs.result);
    List<String> types = new ArrayList<>();
    while (types.size() < needed.size()) {
      for (Codec codec : List.copyOf(needed.values()).subList(types.size(), needed.size())) {
        types.add(declare(codec));
      }
    }
    String method = result + " " + signature.name() + parameters + throwsOf(signature, types) + ";";
    return isWritable ? new Written(Optional.of(method), List.copyOf(types)) : Written.NONE;
  }

  private String throwsOf(Signature signature, List<String> types) {
    StringJoiner clause = new StringJoiner(", ", " throws ", "").setEmptyValue("");
    for (Class<?> thrown : signature.method.getExceptionTypes()) {
      if (Codecs.isOfJdk(thrown)) {
        clause.add(nameOf(thrown));
      } else if (DeclaredExceptions.isChecked(thrown)) {
        String name = spelled(thrown.getSimpleName());
        clause.add(name);
        types.add(
            "class %s extends %s {\n  public %1$s(%s message) { super(message); }\n}"
                .formatted(name, lang("Exception"), lang("String")));
      }
    }
    return clause.toString();
  }

  private String typeOf(Codec codec) {
    if (codec instanceof Containers.Maybe maybe) {
      return "java.util.Optional<" + boxed(maybe.content) + ">";
    }
    if (codec instanceof Containers.Elements elements) {
      return (elements.isSet ? "java.util.Set<" : "java.util.List<")
          + boxed(elements.element)
          + ">";
    }
    if (codec instanceof Containers.Entries entries) {
      return "java.util.Map<" + boxed(entries.key) + ", " + boxed(entries.content) + ">";
    }
    if (codec instanceof RecordCodec record) {
      return need(record.type, codec);
    }
    if (codec instanceof SealedCodec sealed) {
      return need(sealed.type, codec);
    }
    if (codec instanceof Scalars.Text text) {
      return text.type.isEnum() ? need(text.type, codec) : nameOf(text.type);
    }
    if (codec instanceof Scalars.Raw raw) {
      return nameOf(raw.type);
    }
    return codec instanceof JsonCodec ? lang("Object") : codec.javaName;
  }

  private String boxed(Codec codec) {
    String type = typeOf(codec);
    String box = BOXES.get(type);
    return box == null ? type : lang(box);
  }

  private String nameOf(Class<?> type) {
    return type.isPrimitive() || !type.getPackageName().equals("java.lang")
        ? type.getCanonicalName()
        : lang(type.getSimpleName());
  }

  private String lang(String name) {
    return fixed.contains(name) ? "java.lang." + name : name;
  }

  /** Returns the name of a type that the source must declare. */
  private String need(Object type, Codec codec) {
    needed.putIfAbsent(type, codec);
    String name = names.get(type);
    if (name == null) {
      String stem =
          codec
              .javaName
              .replace("<", "Of")
              .replace(", ", "And")
              .replace("[]", "Array")
              .replace(">", "");
      name = stem;
      for (int n = 2; isTaken(name); n++) {
        name = stem + n;
      }
      names.put(type, name);
    }
    return spelled(name);
  }

  private boolean isTaken(String name) {
    return fixed.contains(name)
        || names.containsValue(name)
        || BOXES.containsValue(name)
        || List.of("String", "Object", "Throwable").contains(name)
        || name.endsWith("Exception");
  }

  private String declare(Codec codec) {
    String name = typeOf(codec);
    if (codec instanceof RecordCodec record) {
      return declare(name, record, "");
    }
    if (codec instanceof SealedCodec sealed) {
      StringJoiner text = new StringJoiner("\n").add("sealed interface " + name + " {");
      sealed.cases.forEach(
          (simple, record) ->
              text.add(
                  declare(spelled(simple), record, " implements " + name)
                      .indent(2)
                      .stripTrailing()));
      return text + "\n}";
    }
    StringJoiner constants = new StringJoiner(", ", "enum " + name + " { ", " }");
    for (String constant : ((Scalars.Constants) codec).constants.keySet()) {
      constants.add(spelled(constant));
    }
    return constants.toString();
  }

  private String declare(String name, RecordCodec record, String parent) {
    StringJoiner components = new StringJoiner(", ", "record " + name + "(", ")" + parent + " {}");
    for (RecordCodec.Field field : record.fields.values()) {
      if (!isName(field.name())) {
        return declareBean(name, record, parent);
      }
      components.add(typeOf(field.codec()) + " " + field.name());
    }
    return components.toString();
  }

  /** A bean can have a property, such as {@code default}, that a record cannot. */
  private String declareBean(String name, RecordCodec record, String parent) {
    StringJoiner text = new StringJoiner("\n  ").add("final class " + name + parent + " {");
    for (RecordCodec.Field field : record.fields.values()) {
      String own = field.name();
      boolean keepsCase = own.length() > 1 && Character.isUpperCase(own.charAt(1));
      String stem = keepsCase ? own : Character.toUpperCase(own.charAt(0)) + own.substring(1);
      String type = typeOf(field.codec());
      String variable = spelled(own + "_");
      text.add("private " + type + " " + variable + ";");
      text.add("public %s %s() { return %s; }".formatted(type, spelled("get" + stem), variable));
      text.add("public void set%s(%s value) { %s = value; }".formatted(stem, type, variable));
    }
    return text + "\n}";
  }

  private String spelled(String name) {
    isWritable &= isName(name);
    return name;
  }

  /** Other languages of the JVM allow names that would be read as more than a name in Java. */
  private static boolean isName(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (!(i == 0 ? Character.isJavaIdentifierStart(c) : Character.isJavaIdentifierPart(c))
          || Character.isIdentifierIgnorable(c)) {
        return false;
      }
    }
    return !name.isEmpty() && !RESERVED.contains(name);
  }
}
