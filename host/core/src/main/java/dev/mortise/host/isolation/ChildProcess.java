package dev.mortise.host.isolation;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The operating system's process of a child, with its sockets' folder, and the cause of its end.
 */
final class ChildProcess {
  /** A socket's whole path may have little more than 100 bytes. */
  private static final int MAX_TEMPORARY_PATH = 60;

  private static final int SIGNAL_BASE = 128;
  private static final Map<Integer, String> SIGNALS =
      Map.of(4, "SIGILL", 6, "SIGABRT", 9, "SIGKILL", 11, "SIGSEGV", 15, "SIGTERM");

  private final Process process;
  private final ChildOutput output;
  private final AtomicReference<@Nullable String> whyKilled = new AtomicReference<>();

  ChildProcess(ProcessBuilder command, Supplier<String> name, Children.Parts host)
      throws IOException {
    process = command.start();
    output =
        new ChildOutput(
            process.getInputStream(),
            process.getErrorStream(),
            name,
            host.settings(),
            host.threads());
  }

  /** Makes a folder that only this user can enter. */
  static Path newSocketFolder() throws IOException {
    Path temporary = Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
    boolean isTooLong =
        temporary.toString().getBytes(StandardCharsets.UTF_8).length > MAX_TEMPORARY_PATH;
    return Files.createTempDirectory(isTooLong ? Path.of("/tmp") : temporary, "mortise.child");
  }

  /** Tells the child to end. */
  void letGo() {
    try {
      process.getOutputStream().close();
    } catch (IOException e) {
      // It has ended already.
    }
  }

  /** Kills the child and what it has started. The first reason counts. */
  void kill(String why) {
    if (process.isAlive() && whyKilled.compareAndSet(null, why)) {
      List<ProcessHandle> descendants = process.descendants().toList();
      // The process's own method would close the pipes, and lose the last output.
      process.toHandle().destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
    }
  }

  /**
   * {@code onExit} would need a thread of the common pool, which the application may have filled.
   */
  private int awaitExitCode() {
    while (true) {
      try {
        return process.waitFor();
      } catch (InterruptedException e) {
        // Only the child's end ends this wait.
      }
    }
  }

  /** Waits for the end, and returns words that complete "its JVM", with the last errors. */
  String awaitEnd() {
    int code = awaitExitCode();
    letGo();
    List<String> errors = output.finish();
    String signal = SIGNALS.get(code - SIGNAL_BASE);
    String cause =
        whyKilled.get() != null
            ? "was killed, because " + whyKilled.get()
            : "ended with exit code "
                + code
                + (signal == null ? "" : " (signal " + (code - SIGNAL_BASE) + ", " + signal + ")");
    return errors.isEmpty()
        ? cause
        : cause + "; its last error output:\n  " + String.join("\n  ", errors);
  }
}
