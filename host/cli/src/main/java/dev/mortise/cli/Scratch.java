package dev.mortise.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A private temporary folder. It goes when the JVM ends, after the host has closed. */
final class Scratch {
  private final Path folder;

  Scratch() throws IOException {
    folder = Files.createTempDirectory("mortise-dev").toAbsolutePath().normalize();
    folder.toFile().deleteOnExit();
  }

  Path folder() {
    return folder;
  }

  /** Returns the place for a file, which is not made. */
  Path file(String name) {
    Path file = folder.resolve(name);
    file.toFile().deleteOnExit();
    return file;
  }
}
