package dev.mortise.host.call;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds whose objects a parameter carries: values of plugin types, and structures. The answer is a
 * set of bits, with one for each plugin version that defines such types.
 */
public final class PluginObjects {
  /** A type or structure type that a plugin defines. */
  public interface OwnedType {
    PluginScope scope();
  }

  /** Past this many elements a list or map is taken to carry anything, so that calls stay cheap. */
  private static final int MAX_VISITED = 10_000;

  private static final long ANY = -1;

  private long found;
  private int visited;

  private PluginObjects() {}

  static long in(List<? extends @Nullable Parameter> parameters) {
    PluginObjects search = new PluginObjects();
    search.visitAll(parameters);
    return search.found;
  }

  private void visitAll(Collection<? extends @Nullable Parameter> parameters) {
    visited += parameters.size();
    if (visited > MAX_VISITED) {
      found = ANY;
    }
    for (Iterator<? extends @Nullable Parameter> rest = parameters.iterator();
        found != ANY && rest.hasNext(); ) {
      visit(rest.next());
    }
  }

  private void visit(@Nullable Parameter parameter) {
    if (parameter instanceof Structure structure && structure.type() instanceof OwnedType type) {
      found |= type.scope().objectBit();
    } else if (parameter instanceof Value value) {
      if (value.type() instanceof OwnedType type) {
        found |= type.scope().objectBit();
      } else if (value.type() == BuiltinType.LIST && !value.isNull()) {
        visitAll(value.asList());
      } else if (value.type() == BuiltinType.MAP && !value.isNull()) {
        visitAll(value.asMap().values());
      }
    }
  }
}
