package dev.mortise.cli.install;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the command line says about Maven.
 *
 * @param repositories each a URL or a folder, with or without {@code ID::} before it
 * @param settings the file to read in place of the user's {@code settings.xml}
 */
public record MavenOptions(List<String> repositories, @Nullable Path settings, boolean offline) {}
