package dev.mortise.cli;

import java.io.Console;
import java.util.Properties;

/** Tells where the standard streams lead. */
final class StandardStreams {
  private StandardStreams() {}

  /**
   * Java 22 to 24 give a console for a pipe too, and say so only through a method that 17 lacks.
   */
  @SuppressWarnings("SystemConsoleNull")
  static boolean hasTerminal() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }

  /**
   * Returns whether Java on Windows has found a console behind a stream. Java 17 names an encoding
   * only for a console; later versions name the native one for a pipe or a file.
   *
   * @param stream {@code stdout} or {@code stderr}
   */
  static boolean hasConsoleEncoding(String stream, Properties system) {
    String encoding = system.getProperty(stream + ".encoding");
    return system.containsKey("sun." + stream + ".encoding")
        || (encoding != null && !encoding.equals(system.getProperty("native.encoding")));
  }
}
