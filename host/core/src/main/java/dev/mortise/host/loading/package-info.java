/**
 * From a folder to class loaders: scanning, private copies, manifests, service files and isolation.
 */
@NullMarked
package dev.mortise.host.loading;

import org.jspecify.annotations.NullMarked;
