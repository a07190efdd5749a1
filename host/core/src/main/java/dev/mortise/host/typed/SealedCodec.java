package dev.mortise.host.typed;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A sealed type crosses as the map of one of its cases, with that case's simple name. */
final class SealedCodec extends Codec {
  /** No field can have this name. */
  private static final String TAG = "@type";

  final JavaType type;
  final Map<String, RecordCodec> cases = new LinkedHashMap<>();

  SealedCodec(JavaType type) {
    super(type.toString(), "MAP");
    this.type = type;
  }

  /** Makes the codec of a type in another JVM, which serves only in proofs. */
  SealedCodec(String javaName) {
    super(javaName, "MAP");
    this.type = JavaType.OPEN;
  }

  void addCase(RecordCodec codec) {
    Class<?> added = codec.type.raw();
    RecordCodec other = cases.put(added.getSimpleName(), codec);
    if (other != null && other.type.raw() != added) {
      throw new PluginException(
          "%s and %s are cases of %s with one simple name; rename one of them"
              .formatted(other.type.raw().getName(), added.getName(), javaName));
    }
  }

  @Override
  Parameter encodePresent(Object object, int depth) {
    for (Map.Entry<String, RecordCodec> entry : cases.entrySet()) {
      if (entry.getValue().type.raw().isInstance(object)) {
        Map<String, Value> values = new LinkedHashMap<>();
        values.put(TAG, Value.of(entry.getKey()));
        return entry.getValue().encodeAfter(values, object, depth);
      }
    }
    throw new PluginException(object.getClass().getName() + " is not one of " + cases.keySet());
  }

  @Override
  Object decode(Parameter parameter) {
    Value name = parameter.asMap().get(TAG);
    RecordCodec codec = name == null ? null : cases.get(name.toString());
    if (codec == null) {
      throw new PluginException(
          "%s needs the field %s to be one of %s%s"
              .formatted(
                  javaName, TAG, cases.keySet(), name == null ? "" : ", not '" + name + "'"));
    }
    return codec.decode(parameter);
  }

  @Override
  @Nullable String cannotRead(Codec sender, Fit fit) {
    if (!(sender instanceof SealedCodec sent)) {
      return mismatch(sender);
    }
    for (Map.Entry<String, RecordCodec> entry : sent.cases.entrySet()) {
      RecordCodec own = cases.get(entry.getKey());
      String problem =
          own == null
              ? "the receiving "
                  + javaName
                  + " has no case "
                  + entry.getKey()
                  + "; add one of that name"
              : fit.misfit(entry.getValue(), own);
      if (problem != null) {
        return problem;
      }
    }
    return null;
  }

  @Override
  List<Codec> parts() {
    return List.copyOf(cases.values());
  }
}
