/** Runs cases that were recorded from SVM and from the SSM runtime. */
@NullMarked
package dev.mortise.conformance;

import org.jspecify.annotations.NullMarked;
