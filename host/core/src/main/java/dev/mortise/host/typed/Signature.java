package dev.mortise.host.typed;

import dev.mortise.api.Context;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.DefinedFunction;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A method as a function: its prototype, and the codecs of its parameters and result. */
public final class Signature {
  final Method method;

  /** For each Java parameter; null where the method takes the context. */
  final @Nullable Codec[] parameters;

  final List<Codec> arguments = new ArrayList<>();
  final @Nullable Codec result;

  /**
   * The Java types, if all are primitive: two sides of one such shape can pass their arguments as
   * they are.
   */
  final @Nullable MethodType primitiveShape;

  private final String prototype;
  private final boolean hasLaterTypes;

  private Signature(Method method, Map<Type, JavaType> variables, ClassFiles files) {
    this.method = method;
    Codecs codecs = new Codecs(files);
    ClassFile file = files.of(method.getDeclaringClass());
    java.lang.reflect.Parameter[] declared = method.getParameters();
    parameters = new Codec[declared.length];
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < declared.length; i++) {
      if (declared[i].getType() != Context.class) {
        Codec codec = codecs.of(JavaType.of(declared[i].getParameterizedType(), variables, file.inParameter(method, i), ""));
        parameters[i] = codec;
        arguments.add(codec);
        boolean named = declared[i].isNamePresent() && declared[i].getName().matches("[a-z]\\w*");
        text.add(codec.atom + (named ? ":" + declared[i].getName() : ""));
      }
    }
    result =
        method.getReturnType() == void.class
            ? null
            : codecs.of(JavaType.of(method.getGenericReturnType(), variables, file.inResult(method), ""));
    hasLaterTypes = codecs.hasLaterTypes;
    if (result != null) {
      text.add("-> " + result.atom + (result instanceof Containers.Maybe ? " ?" : ""));
    }
    prototype = text.toString();
    MethodType shape = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
    primitiveShape =
        result != null
                && shape.returnType().isPrimitive()
                && shape.parameterList().stream().allMatch(Class::isPrimitive)
            ? shape
            : null;
  }

  /**
   * Returns the signatures of an interface's methods; raises FAILURE, naming one that cannot be a
   * function.
   */
  public static List<Signature> of(Class<?> contract, boolean withDefaults) {
    List<Signature> signatures = new ArrayList<>();
    Map<Type, JavaType> variables = JavaType.of(contract, List.of(), false).variables();
    ClassFiles files = new ClassFiles();
    for (Method method : Members.of(contract, variables)) {
      try {
        if (withDefaults || !method.isDefault()) {
          signatures.add(new Signature(method, variables, files));
        }
      } catch (PluginException e) {
        throw Codec.at(contract.getSimpleName() + "." + method.getName(), e);
      }
    }
    return signatures;
  }

  public String name() {
    return method.getName();
  }

  public String prototype() {
    return prototype;
  }

  /**
   * Returns the prototype that release 0.1 gave a method whose result is {@code @Nullable}; null
   * for any other method, and for one that it did not carry.
   */
  @Nullable String formerPrototype() {
    return !hasLaterTypes && result instanceof Containers.Maybe maybe && !maybe.isOptional
        ? prototype.substring(0, prototype.length() - " ?".length())
        : null;
  }

  /** Returns a body that calls this method on an object. */
  public FunctionBody bodyFor(Object implementation) {
    return new PublishedMethod(this, implementation);
  }

  /** Proves what prototypes cannot say, where the function is a method too. */
  Optional<String> misfit(DefinedFunction function) {
    if (!(function.body() instanceof PublishedMethod published)
        || published.signature.arguments.size() != arguments.size()) {
      return Optional.empty();
    }
    Signature defined = published.signature;
    boolean provesNullable = hasLaterTypes || defined.hasLaterTypes;
    for (int i = 0; i < arguments.size(); i++) {
      String problem = new Fit(provesNullable).misfit(arguments.get(i), defined.arguments.get(i));
      if (problem != null) {
        return Optional.of("argument " + (i + 1) + ": " + problem);
      }
    }
    String problem =
        result == null || defined.result == null
            ? null
            : new Fit(provesNullable).misfit(defined.result, result);
    return problem == null ? Optional.empty() : Optional.of("the result: " + problem);
  }
}
