package dev.mortise.run;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ready processes in order of arrival, with constant work to add, remove or take one. */
final class ReadyLine {
  /**
   * The head of the line, if it came to an empty one. Often it is the only one, and is then never
   * hashed.
   */
  private @Nullable PluginProcess first;

  private final Set<PluginProcess> rest = new LinkedHashSet<>();

  /** Keeps a process in line exactly while it is SUSPENDED. */
  void update(PluginProcess process, ProcessState state) {
    if (state != ProcessState.SUSPENDED) {
      remove(process);
    } else if (isEmpty()) {
      first = process;
    } else if (process != first) {
      rest.add(process);
    }
  }

  private void remove(PluginProcess process) {
    if (process == first) {
      first = null;
    } else if (!rest.isEmpty()) {
      rest.remove(process);
    }
  }

  boolean isEmpty() {
    return first == null && rest.isEmpty();
  }

  PluginProcess take() {
    PluginProcess head = first != null ? first : rest.iterator().next();
    remove(head);
    return head;
  }

  @Override
  public String toString() {
    return Stream.concat(Stream.ofNullable(first), rest.stream())
        .map(PluginProcess::name)
        .toList()
        .toString();
  }
}
