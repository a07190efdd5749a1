package dev.mortise.host.definition;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.typed.JavaSource;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One plugin's published methods as Java, written when the first of them is asked for. */
final class PublishedSource {
  /** Weak, so that a status that outlives the plugin holds none of its classes. */
  private final WeakReference<Map<String, DefinedFunction>> functions;

  @GuardedBy("this")
  private @Nullable Map<String, JavaSource.Written> written;

  PublishedSource(Map<String, DefinedFunction> functions) {
    this.functions = new WeakReference<>(functions);
  }

  synchronized JavaSource.Written of(String function) {
    if (written == null) {
      written = write(functions.get(), function);
    }
    return written.getOrDefault(function, JavaSource.Written.NONE);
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
