package dev.mortise.host.plugin;

import dev.mortise.api.Plugin;
import java.util.List;

/** Stands for a plugin whose code is in another JVM. */
public interface RemotePlugin extends Plugin {
  /** Returns whether its JAR lists no plugin. */
  boolean offersOnlyExtensions();

  /** Returns stand-ins for its providers of a type; raises FAILURE if they cannot cross. */
  List<?> extensions(Class<?> type);

  /** Ends the JVM of a plugin that is not to start now. Initializing it starts another. */
  void endJvm();
}
