package dev.mortise.host.status;

import java.time.Duration;
import java.util.List;

/**
 * An attempt to replace running plugins, during which their callers had to wait. There is no event
 * for a JAR that is refused earlier, for example because it does not fit its callers. Only the host
 * implements this.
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
