package dev.mortise.host.status;

import java.time.Duration;
import java.util.List;

/**
 * An attempt to replace running plugins, during which their callers had to wait. A JAR that is
 * refused before that, for its contracts for example, causes none. Only the host implements this.
 *
 * @since 0.2.0
 */
public interface UpgradeEvent {
  /** Returns the names of the plugins that were to be replaced; at least one. */
  List<String> plugins();

  /** Returns whether the new versions serve now. Otherwise the attempt was undone. */
  boolean isCommitted();

  /** Returns the wall time for which new calls of these plugins were held back. */
  Duration pause();
}
