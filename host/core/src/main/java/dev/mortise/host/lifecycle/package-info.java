/**
 * Running plugins: making them from archives, starting and stopping them, and changing the set as a
 * transaction.
 */
@NullMarked
package dev.mortise.host.lifecycle;

import org.jspecify.annotations.NullMarked;
