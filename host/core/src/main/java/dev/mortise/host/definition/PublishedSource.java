package dev.mortise.host.definition;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.typed.JavaSource;
import dev.mortise.host.typed.MethodShape;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One plugin's published methods as Java and as shapes, written when the first of them is asked
 * for.
 */
final class PublishedSource {
  /** Weak, so that a status that outlives the plugin holds none of its classes. */
  private final WeakReference<Map<String, DefinedFunction>> functions;

  @GuardedBy("this")
  private @Nullable Map<String, JavaSource.Written> written;

  /** Written together with the Java; a function that is no published method has an empty one. */
  @GuardedBy("this")
  private final Map<String, Optional<Value>> shapes = new HashMap<>();

  PublishedSource(Map<String, DefinedFunction> functions) {
    this.functions = new WeakReference<>(functions);
  }

  synchronized JavaSource.Written of(String function) {
    if (written == null) {
      Map<String, DefinedFunction> all = functions.get();
      written = write(all, function);
      if (all != null && !written.isEmpty()) {
        for (DefinedFunction one : all.values()) {
          shapes.put(one.name(), MethodShape.write(one));
        }
      }
    }
    return written.getOrDefault(function, JavaSource.Written.NONE);
  }

  /** Returns nothing if the version had ended when the first of its methods was asked for. */
  synchronized Optional<FunctionShape> shapeOf(String function, Prototype prototype) {
    JavaSource.Written unused = of(function);
    return Optional.ofNullable(shapes.get(function))
        .map(method -> new DescribedShape(prototype, method.orElse(null)));
  }

  /** Writes nothing for a version that has ended, whose class files may be closed. */
  private static Map<String, JavaSource.Written> write(
      @Nullable Map<String, DefinedFunction> all, String asked) {
    DefinedFunction any = all == null ? null : all.get(asked);
    if (all == null || any == null || any.scope().hasEnded()) {
      return Map.of();
    }
    JavaSource source = new JavaSource(all.values().stream().map(DefinedFunction::body).toList());
    Map<String, JavaSource.Written> texts = new HashMap<>();
    for (DefinedFunction function : all.values()) {
      texts.put(function.name(), source.write(function.body()));
    }
    return any.scope().hasEnded() ? Map.of() : texts;
  }
}
