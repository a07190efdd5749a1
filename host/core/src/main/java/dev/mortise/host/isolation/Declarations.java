package dev.mortise.host.isolation;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.StructureDefinition;
import dev.mortise.api.TypeDefinition;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.StructureType;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Use;
import dev.mortise.host.definition.Declared;
import dev.mortise.host.definition.DefinedOption;
import dev.mortise.host.isolation.wire.DamagedFrameException;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.Stub;
import dev.mortise.host.typed.JavaSource;
import dev.mortise.host.typed.MethodShape;
import dev.mortise.host.typed.RemoteMethod;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes a child's declarations again in the host, with bodies and callbacks that ask whichever
 * child serves. Only the plugin's first {@code configure} writes the tables.
 */
final class Declarations {
  /** Reaches the child that serves. */
  interface Child {
    Parameter call(String entry, List<Parameter> arguments);

    /** Runs a callback of a type. */
    @Nullable Object callBack(Request request, @Nullable Object... arguments);
  }

  private final Declared declared;
  private final Child child;
  private final Map<String, Use> uses = new ConcurrentHashMap<>();
  private final Map<String, DefinedOption> options = new ConcurrentHashMap<>();
  private final Map<String, Object> types = new ConcurrentHashMap<>();

  /**
   * For the contents of options of the plugin's own types, the text that each was read from. A
   * later child reads it again.
   */
  private final Map<Object, String> optionTexts =
      Collections.synchronizedMap(new IdentityHashMap<>());

  private volatile boolean readsOptions = true;
  private volatile Set<String> summary = Set.of();

  Declarations(Declared declared, Child child) {
    this.declared = declared;
    this.child = child;
  }

  /** Makes the declarations of the first child. */
  void make(Fields sent) {
    List<?> all = sent.next(List.class);
    Map<String, Fields> details = new HashMap<>();
    for (Object entry : sent.next(List.class)) {
      Fields fields = new Fields(entry);
      details.put(fields.text(), new Fields(fields.any()));
    }
    Map<String, List<Use>> interfaces = new LinkedHashMap<>();
    for (Object declaration : all) {
      make(new Fields(declaration), details, interfaces);
    }
    interfaces.values().forEach(declared::addInterface);
    summary = summaryOf(all);
  }

  private void make(Fields fields, Map<String, Fields> details, Map<String, List<Use>> interfaces) {
    String kind = fields.text();
    switch (kind) {
      case "name" -> declared.name(fields.text());
      case "version" -> declared.version(fields.text());
      case "help" -> declared.help(fields.text());
      case "entryHelp" -> declared.help(fields.text(), fields.text());
      case "exclusive" -> declared.exclusive();
      case "extensionRank" -> declared.extensionRank(fields.next(Integer.class));
      case "interruption" -> declared.interruption(fields.text());
      case "function" -> function(fields, details);
      case "use" -> use(fields, interfaces);
      case "type" -> type(declared.type(fields.text(), Object.class), details);
      case "structure" -> structure(declared.structure(fields.text(), Object.class), details);
      case "option", "secret" -> option(fields.text(), fields.text(), kind.equals("secret"));
      case "scheduler", "sequencer" ->
          declared
              .problems()
              .add(
                  Children.cannotCross(
                      "defines the " + kind + " " + fields.text(),
                      "its code would run under the locks of the host's processes"));
      default -> throw new DamagedFrameException("a declaration of no known kind");
    }
  }

  private void function(Fields fields, Map<String, Fields> details) {
    String entry = fields.text();
    FunctionBody body = (context, arguments) -> child.call(entry, arguments);
    Fields method = details.remove(entry);
    if (method != null) {
      declared.notePublished();
      MethodShape shape = MethodShape.read(method.next(Value.class));
      Optional<?> source = method.next(Optional.class);
      body =
          new RemoteMethod(
              shape,
              new JavaSource.Written(source.map(String::valueOf), List.copyOf(method.texts())),
              method.nextOrNull(String.class),
              body);
    }
    declared.function(entry, fields.text(), fields.text(), body);
  }

  private void use(Fields fields, Map<String, List<Use>> interfaces) {
    String key = fields.text();
    String function = fields.text();
    String prototype = fields.text();
    Value shape = fields.nextOrNull(Value.class);
    Use use = declared.use(function, prototype, shape == null ? null : MethodShape.read(shape));
    String contract = fields.nextOrNull(String.class);
    if (contract != null) {
      interfaces.computeIfAbsent(contract, unused -> new ArrayList<>()).add(use);
    }
    if (fields.flag()) {
      use.optional();
    }
    use.versions(fields.text());
    uses.put(key, use);
  }

  private void type(TypeDefinition<Object> type, Map<String, Fields> details) {
    String name = type.name();
    Fields has = details.remove(name);
    if (has == null) {
      // It is defined twice, which the host has noted.
      return;
    }
    types.put(name, type);
    type.printer(content -> callBack(String.class, Request.PRINT, name, content));
    if (has.flag()) {
      type.parser(text -> parse(name, text));
    }
    if (has.flag()) {
      type.copier(content -> callBack(Object.class, Request.COPY_VALUE, name, content));
    }
    if (has.flag()) {
      type.comparator(
          (left, right) ->
              Fields.cast(
                  Integer.class,
                  child.callBack(
                      Request.COMPARE, name, Opaque.unlessPlain(left), Opaque.unlessPlain(right))));
    }
  }

  private <T> T callBack(Class<T> result, Request request, String type, Object content) {
    Object reply = child.callBack(request, type, Opaque.unlessPlain(content));
    return Fields.cast(result, requireNonNull(reply, "the callback returned null"));
  }

  private Object parse(String type, String text) {
    Object content = callBack(Object.class, Request.PARSE, type, text);
    if (readsOptions) {
      optionTexts.put(content, text);
    }
    return content;
  }

  private void structure(StructureDefinition<Object> type, Map<String, Fields> details) {
    String name = "$" + type.name();
    Fields has = details.remove(name);
    if (has == null) {
      return;
    }
    types.put(name, type);
    if (has.flag()) {
      type.copier(content -> callBack(Object.class, Request.COPY_STRUCTURE, name, content));
    }
    if (has.flag()) {
      type.deleter(content -> delete(name, content));
    }
  }

  /** What was in a child that has ended has gone with it. */
  private static void delete(String type, Object content) {
    if (content instanceof Stub stub && stub.remote() instanceof ChildJvm jvm && !jvm.hasEnded()) {
      jvm.ask(Request.DELETE, type, stub);
    }
  }

  private void option(String entry, String help, boolean isSecret) {
    if (isSecret) {
      options.put(entry, (DefinedOption) declared.secret(entry, help));
      return;
    }
    Value defaultValue = Fields.cast(Value.class, child.callBack(Request.DEFAULT, entry));
    options.put(entry, (DefinedOption) declared.option(entry, defaultValue, help));
  }

  /** Notes that the options have been read, so that later values are not kept. */
  void endReadingOptions() {
    readsOptions = false;
  }

  /**
   * Raises FAILURE unless a later child offers and uses what the first did, which is what was
   * proved.
   */
  void checkSame(Fields sent) {
    Set<String> differences = Sets.symmetricDifference(summary, summaryOf(sent.next(List.class)));
    if (!differences.isEmpty()) {
      throw new PluginException(
          "its configure now declares something else than at first: " + differences);
    }
  }

  private static Set<String> summaryOf(List<?> declarations) {
    Set<String> summary = new TreeSet<>();
    for (Object declaration : declarations) {
      Fields fields = new Fields(declaration);
      String kind = fields.text();
      switch (kind) {
        case "function" -> summary.add(kind + " " + fields.text() + " " + fields.text());
        case "name", "use", "type", "structure", "option", "secret" ->
            summary.add(kind + " " + fields.text());
        default -> {}
      }
    }
    return summary;
  }

  Use use(String key) {
    return Fields.cast(Use.class, uses.get(key));
  }

  /**
   * Returns an option's value; its text, if the child must read that itself; or null for its
   * default.
   */
  @SuppressWarnings(
      "ReferenceEquality") // Comparing values of the plugin's type would ask the child.
  @Nullable Object option(String entry) {
    DefinedOption option = Fields.cast(DefinedOption.class, options.get(entry));
    Value value = option.get();
    if (value == option.defaultValue()) {
      return null;
    }
    String text =
        value.type() instanceof PluginType<?> && !value.isNull()
            ? optionTexts.get(value.as(Object.class))
            : null;
    return text != null ? text : value;
  }

  @Nullable Object typeNamed(String name) {
    return types.get(name);
  }

  @Nullable String nameOfType(Object object) {
    String name =
        object instanceof PluginType<?> type
            ? type.name()
            : object instanceof StructureType<?> type ? "$" + type.name() : null;
    return name != null && types.get(name) == object ? name : null;
  }
}
