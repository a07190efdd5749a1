package dev.mortise.host.typed;

import dev.mortise.api.FunctionBody;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.UnboxedCall;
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

  /**
   * The Java types, if they are few and primitive: two sides of one such shape can pass their
   * arguments as they are.
   */
  final @Nullable MethodType primitiveShape;

  private final String prototype;
  private final Map<Type, JavaType> variables;
  private final ClassFiles files;

  /** Blind to {@code @Nullable}, which takes class files to find. Most proofs need no more. */
  private final MethodCodecs plain;

  /** Made on first use. Threads that race make equal ones. */
  private volatile @Nullable MethodCodecs codecs;

  private Signature(Method method, Map<Type, JavaType> variables, ClassFiles files) {
    this.method = method;
    this.variables = variables;
    this.files = files;
    plain = new MethodCodecs(method, variables, files, false);
    java.lang.reflect.Parameter[] declared = method.getParameters();
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < declared.length; i++) {
      Codec codec = plain.parameters[i];
      if (codec != null) {
        boolean named = declared[i].isNamePresent() && declared[i].getName().matches("[a-z]\\w*");
        text.add(codec.atom + (named ? ":" + declared[i].getName() : ""));
      }
    }
    Codec result = plain.result;
    if (result != null) {
      boolean mayLack =
          result instanceof Containers.Maybe
              || (!(result instanceof Scalars.Raw) && returnsNullable(method, files));
      text.add("-> " + result.atom + (mayLack ? " ?" : ""));
    }
    prototype = text.toString();
    MethodType shape = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
    primitiveShape =
        shape.parameterCount() <= UnboxedCall.MAX_ARGUMENTS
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

  private static boolean returnsNullable(Method method, ClassFiles files) {
    return !method.getReturnType().isPrimitive()
        && files.of(method.getDeclaringClass()).inResult(method).contains("");
  }

  /** Returns the codecs that calls use. */
  MethodCodecs codecs() {
    MethodCodecs known = codecs;
    if (known == null) {
      known = primitiveShape != null ? plain : new MethodCodecs(method, variables, files, true);
      codecs = known;
    }
    return known;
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
  public @Nullable String formerPrototype() {
    return !plain.hasLaterTypes
            && !(plain.result instanceof Containers.Maybe)
            && prototype.endsWith(" ?")
        ? prototype.substring(0, prototype.length() - " ?".length())
        : null;
  }

  /** Returns a body that calls this method on an object. */
  public FunctionBody bodyFor(Object implementation) {
    return new PublishedMethod(this, implementation);
  }

  /** Proves what prototypes cannot say, where the function is a method too. */
  Optional<String> misfit(DefinedFunction function) {
    if (function.body() instanceof RemoteMethod remote) {
      return codecs().misfit(remote.shape().codecs);
    }
    return function.body() instanceof PublishedMethod published
        ? misfit(published.signature)
        : Optional.empty();
  }

  Optional<String> misfit(Signature defined) {
    if (defined.plain.arguments.size() != plain.arguments.size()) {
      return Optional.empty();
    }
    boolean provesNullable = plain.hasLaterTypes || defined.plain.hasLaterTypes;
    // Where it is not proved, @Nullable can only make more types fit.
    if (!provesNullable && plain.misfit(defined.plain, false).isEmpty()) {
      return Optional.empty();
    }
    return codecs().misfit(defined.codecs(), provesNullable);
  }
}
