package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.mortise.host.call.Failures;
import dev.mortise.host.text.Versions;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the errors of loading a class into what the plugin needs and what runs. */
public final class Linkage {
  private static final int JAVA_TO_CLASS_FILE_VERSION = 44;

  private Linkage() {}

  /** Returns the version of this Mortise. */
  public static String hostVersion() {
    try (InputStream in = requireNonNull(Linkage.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Checks the words of {@code Mortise-Api}, which give the oldest version. Of a range only the
   * lower bound counts, since a JAR that one release loads must load in every later one.
   */
  static void checkApiVersion(List<String> words) throws IOException {
    String whole = String.join(" ", words);
    boolean isRange = whole.startsWith("[") || whole.startsWith("(");
    for (String word : isRange ? List.of(whole.replaceFirst("[,\\])].*", "").strip()) : words) {
      if (!word.equals(hostVersion()) && !word.startsWith("<")) {
        // Whatever stands before the number, as in v1.2 or >=1.2, it is the oldest version.
        checkOldestApi(word.replaceFirst("^\\D++", ""));
      }
    }
  }

  private static void checkOldestApi(String needed) throws IOException {
    if (Versions.compare(needed, hostVersion()) > 0) {
      throw new IOException(
          "it was built for Mortise API "
              + needed
              + ", but this host is "
              + hostVersion()
              + "; upgrade the host");
    }
  }

  /** Describes what plugin code threw, with a remedy where the cause is a known one. */
  public static String explain(Throwable thrown) {
    String text = Failures.describe(thrown);
    Matcher classFile =
        Pattern.compile(
                "(\\S+) has been compiled by a more recent version .*?class file version (\\d+)")
            .matcher(text);
    if (classFile.find()) {
      return classFile.group(1).replace('/', '.')
          + " needs Java "
          + (Integer.parseInt(classFile.group(2)) - JAVA_TO_CLASS_FILE_VERSION)
          + ", but the host runs on Java "
          + Runtime.version().feature()
          + "; compile it with --release "
          + Runtime.version().feature();
    }
    if (Pattern.compile(
            "(NoSuchMethodError|NoSuchFieldError|NoClassDefFoundError): (?:[^(,]*["
                + " '])?dev[./]mortise[./]api[./]")
        .matcher(text)
        .find()) {
      return text + "; it was built for a newer Mortise API than this host's, " + hostVersion();
    }
    return Failures.withRemedy(text);
  }
}
