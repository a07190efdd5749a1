package dev.mortise.cli.install;

import java.nio.file.Path;

/**
 * A file in Maven's local repository.
 *
 * @param name what the file is called in a plugin folder. A snapshot's has no time stamp.
 */
record Download(String coordinates, String group, String name, Path file) {}
