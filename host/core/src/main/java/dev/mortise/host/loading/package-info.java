/**
 * From a folder to class loaders: scanning, watching, the lock check, private copies, manifests,
 * service files and isolation. It knows nothing of what plugins declare, or of which ones run.
 */
@NullMarked
package dev.mortise.host.loading;

import org.jspecify.annotations.NullMarked;
