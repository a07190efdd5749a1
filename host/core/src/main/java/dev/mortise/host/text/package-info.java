/** Reading what people type: JSON, arguments, versions and misspelt names. */
@NullMarked
package dev.mortise.host.text;

import org.jspecify.annotations.NullMarked;
