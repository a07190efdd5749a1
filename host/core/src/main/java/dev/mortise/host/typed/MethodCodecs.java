package dev.mortise.host.typed;

import dev.mortise.api.Context;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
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
    Parameter[] declared = method.getParameters();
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
