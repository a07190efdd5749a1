/** The greenhouse's log, which knows nothing of SSM. */
@NullMarked
package dev.mortise.samples.logger;

import org.jspecify.annotations.NullMarked;
