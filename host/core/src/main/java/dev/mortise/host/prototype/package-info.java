/** The prototype language: parsing, matching of arguments and results, and proof of inclusion. */
@NullMarked
package dev.mortise.host.prototype;

import org.jspecify.annotations.NullMarked;
