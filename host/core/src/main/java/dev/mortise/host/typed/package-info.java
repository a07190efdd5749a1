/** Functions as Java methods: objects cross by value, and the two sides share no class. */
@NullMarked
package dev.mortise.host.typed;

import org.jspecify.annotations.NullMarked;
