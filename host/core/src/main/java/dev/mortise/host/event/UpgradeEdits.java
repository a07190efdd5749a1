package dev.mortise.host.event;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a version that is not the serving one from harming named addresses, which all versions of a
 * plugin share.
 *
 * <ul>
 *   <li>A new version's {@code leave}, and its pushes to its own plugin, wait for the commit. If it
 *       fails they are dropped, and so are the boxes that only it has joined.
 *   <li>An old version's {@code leave} is dropped if the address is its plugin's own, or if the new
 *       version has joined it.
 * </ul>
 *
 * <p>A queue may hold its monitor while it takes this one, so no queue is called under this one.
 */
public final class UpgradeEdits {
  private record Box(EventQueue queue, HostAddress address) {}

  /** What one version has done since it began to arrive or to leave. */
  private static final class Version {
    private final List<Runnable> deferred = new ArrayList<>();
    private final Set<Box> left = new LinkedHashSet<>();
    private final Set<Box> joined = new HashSet<>();
    private final Set<Box> created = new HashSet<>();
    private boolean isArriving;
  }

  private final CallStacks stacks;

  @GuardedBy("this")
  private final Map<PluginScope, Version> versions = new LinkedHashMap<>();

  /** The boxes that committed versions have joined, by plugin. */
  @GuardedBy("this")
  private final Map<String, Set<Box>> keptBySuccessor = new HashMap<>();

  private volatile boolean isWatching;

  UpgradeEdits(CallStacks stacks) {
    this.stacks = stacks;
  }

  /** Begins to watch a version that is about to be initialized, or to hand over and stop. */
  public synchronized void watch(PluginScope scope, boolean isArriving) {
    versions.computeIfAbsent(scope, unused -> new Version()).isArriving = isArriving;
    isWatching = true;
  }

  /** Stops watching an old version that goes on serving. */
  public synchronized void forget(PluginScope scope) {
    versions.remove(scope);
  }

  /** Does what a new version had asked for. */
  public void commit(PluginScope arrived, Warnings warnings) {
    Version version;
    synchronized (this) {
      version = versions.remove(arrived);
      if (version == null) {
        return;
      }
      keptBySuccessor.put(arrived.name(), version.joined);
    }
    for (Runnable edit : version.deferred) {
      try {
        edit.run();
      } catch (PluginException e) {
        warnings.threw("an event that plugin " + arrived.name() + " sent while it started", e);
      }
    }
  }

  /** Ends a change: undoes what failed versions did, and does what stopped ones asked for. */
  public void finish() {
    if (!isWatching) {
      return;
    }
    List<Box> leaving = new ArrayList<>();
    synchronized (this) {
      for (Map.Entry<PluginScope, Version> entry : versions.entrySet()) {
        PluginScope scope = entry.getKey();
        Version version = entry.getValue();
        Set<Box> kept = keptBySuccessor.getOrDefault(scope.name(), Set.of());
        for (Box box : version.isArriving ? version.created : version.left) {
          boolean isOwn = box.address().book.plugin.equals(scope.name());
          if (scope.isRetired() && !kept.contains(box) && (version.isArriving || !isOwn)) {
            leaving.add(box);
          }
        }
      }
      versions.clear();
      keptBySuccessor.clear();
      isWatching = false;
    }
    for (Box box : leaving) {
      box.queue().leave(box.address());
    }
  }

  boolean isWatching() {
    return isWatching;
  }

  void joined(EventQueue queue, HostAddress address, boolean isNew) {
    if (!isWatching || !address.isNamed()) {
      return;
    }
    Box box = new Box(queue, address);
    synchronized (this) {
      Version version = versions.get(actingPlugin());
      for (Version other : versions.values()) {
        if (other != version) {
          other.created.remove(box);
        }
      }
      if (version != null) {
        version.joined.add(box);
        if (isNew) {
          version.created.add(box);
        }
        if (version.left.remove(box)) {
          version.deferred.add(() -> queue.join(address));
        }
      }
    }
  }

  /** Returns true if a {@code leave} must not act now. */
  boolean defersLeave(EventQueue queue, HostAddress address) {
    if (!isWatching || !address.isNamed()) {
      return false;
    }
    synchronized (this) {
      Version version = versions.get(actingPlugin());
      if (version != null) {
        version.left.add(new Box(queue, address));
        version.deferred.add(() -> queue.leave(address));
      }
      return version != null;
    }
  }

  /**
   * Returns true if a push must not act now.
   *
   * @param delivery is run at the commit, when the event's origin may have left the queue
   */
  boolean defersPush(HostAddress destination, Runnable delivery) {
    if (!destination.isNamed()) {
      return false;
    }
    synchronized (this) {
      PluginScope sender = actingPlugin();
      Version version = versions.get(sender);
      if (sender == null
          || version == null
          || !version.isArriving
          || !destination.book.plugin.equals(sender.name())) {
        return false;
      }
      version.deferred.add(delivery);
      return true;
    }
  }

  /** A plugin's own thread is known by the context class loader that it has inherited. */
  @GuardedBy("this")
  private @Nullable PluginScope actingPlugin() {
    PluginScope known = stacks.currentPlugin();
    if (known != null) {
      return known;
    }
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    for (PluginScope scope : versions.keySet()) {
      if (scope.hasOwnLoader() && scope.loader() == loader && !scope.hasEnded()) {
        return scope;
      }
    }
    return null;
  }
}
