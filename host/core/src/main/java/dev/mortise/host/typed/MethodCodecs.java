package dev.mortise.host.typed;

import dev.mortise.api.Context;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The codecs of a method's parameters and result. */
final class MethodCodecs {
  /** For each Java parameter; null where the method takes the context. */
  final @Nullable Codec[] parameters;

  final List<Codec> arguments;
  final @Nullable Codec result;
  final boolean hasLaterTypes;

  MethodCodecs(
      Method method, Map<Type, JavaType> variables, ClassFiles files, boolean readsNullable) {
    Codecs codecs = new Codecs(files, readsNullable);
    ClassFile file = readsNullable ? files.of(method.getDeclaringClass()) : null;
    java.lang.reflect.Parameter[] declared = method.getParameters();
    parameters = new Codec[declared.length];
    arguments = new ArrayList<>();
    for (int i = 0; i < declared.length; i++) {
      if (declared[i].getType() != Context.class) {
        Set<String> marked = file == null ? Set.of() : file.inParameter(method, i);
        Codec codec =
            codecs.of(JavaType.of(declared[i].getParameterizedType(), variables, marked, ""));
        parameters[i] = codec;
        arguments.add(codec);
      }
    }
    Set<String> marked = file == null ? Set.of() : file.inResult(method);
    result =
        method.getReturnType() == void.class
            ? null
            : codecs.of(JavaType.of(method.getGenericReturnType(), variables, marked, ""));
    hasLaterTypes = codecs.hasLaterTypes;
  }

  /** Makes codecs that serve only in proofs. */
  MethodCodecs(List<Codec> arguments, @Nullable Codec result, boolean hasLaterTypes) {
    this.parameters = arguments.toArray(new Codec[0]);
    this.arguments = arguments;
    this.result = result;
    this.hasLaterTypes = hasLaterTypes;
  }

  Parameter[] encodeArguments(Object @Nullable [] given, String function) {
    Parameter[] encoded = new Parameter[arguments.size()];
    int written = 0;
    try {
      for (int i = 0; given != null && i < given.length; i++) {
        Codec codec = parameters[i];
        if (codec != null) {
          encoded[written++] = codec.encode(given[i]);
        }
      }
    } catch (PluginException e) {
      throw Codec.at("argument " + written + " of " + function, e);
    }
    return encoded;
  }

  @Nullable Object decodeResult(Parameter returned, String function) {
    try {
      return result == null ? null : result.decode(returned);
    } catch (PluginException e) {
      throw Codec.at("the result of " + function, e);
    }
  }

  /**
   * Returns why a caller with these codecs cannot call a provider, where prototypes would let it.
   */
  Optional<String> misfit(MethodCodecs provider) {
    return arguments.size() == provider.arguments.size()
        ? misfit(provider, hasLaterTypes || provider.hasLaterTypes)
        : Optional.empty();
  }

  /** Returns why a caller with these codecs cannot call a provider with as many arguments. */
  Optional<String> misfit(MethodCodecs provider, boolean provesNullable) {
    for (int i = 0; i < arguments.size(); i++) {
      String problem = new Fit(provesNullable).misfit(arguments.get(i), provider.arguments.get(i));
      if (problem != null) {
        return Optional.of("argument " + (i + 1) + ": " + problem);
      }
    }
    String problem =
        result == null || provider.result == null
            ? null
            : new Fit(provesNullable).misfit(provider.result, result);
    return problem == null ? Optional.empty() : Optional.of("the result: " + problem);
  }
}
