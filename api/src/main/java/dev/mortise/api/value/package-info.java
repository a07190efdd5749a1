/** What crosses between plugins: values, markers, keywords, structures and interruptions. */
@NullMarked
package dev.mortise.api.value;

import org.jspecify.annotations.NullMarked;
