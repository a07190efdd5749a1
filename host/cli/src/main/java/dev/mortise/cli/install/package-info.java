/**
 * Installing and removing plugins. A change takes three steps, while it holds the {@code
 * FolderLock}s: the new files are gathered in a hidden {@code WorkFolder}; a {@code Trial} proves
 * that the result would run; and a {@code Commit} renames them into place.
 *
 * <p>Only the classes named {@code Maven...}, apart from {@code MavenOptions}, may refer to Maven's
 * libraries. The launcher puts those on the class path for {@code install} alone.
 */
@NullMarked
package dev.mortise.cli.install;

import org.jspecify.annotations.NullMarked;
