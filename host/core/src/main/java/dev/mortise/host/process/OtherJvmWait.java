package dev.mortise.host.process;

import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.PluginScope;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The Java locks of another JVM cannot be seen. So a thread that has long had no answer from one is
 * taken to wait for a lock there, and every kernel that is inside that plugin may be its holder.
 */
final class OtherJvmWait {
  private OtherJvmWait() {}

  /** Returns the kernels that may hold a lock for which some thread waits. */
  static List<ThreadState.Running> possibleOwners(CallStacks stacks) {
    Set<PluginScope> silent = new HashSet<>();
    for (CallStack stack : stacks.all()) {
      PluginScope plugin = stack.role() instanceof ThreadState thread ? thread.silentJvm() : null;
      if (plugin != null) {
        silent.add(plugin);
      }
    }
    List<ThreadState.Running> owners = new ArrayList<>();
    for (CallStack stack : silent.isEmpty() ? List.<CallStack>of() : stacks.all()) {
      ThreadState.Running kernel =
          stack.role() instanceof ThreadState thread ? thread.currentKernel() : null;
      if (kernel != null && (silent.contains(kernel.scope()) || isInAny(stack, silent, stacks))) {
        owners.add(kernel);
      }
    }
    return owners;
  }

  private static boolean isInAny(CallStack stack, Set<PluginScope> plugins, CallStacks stacks) {
    for (long site : stack.sites()) {
      if (plugins.contains(stacks.scopeOf(site))) {
        return true;
      }
    }
    return false;
  }
}
