package dev.mortise.host.isolation;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.config.Settings;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Forwards a child's output line by line under its plugin's name, and keeps the last errors. */
final class ChildOutput {
  private static final int MAX_LINE = 16 << 10;

  /** The end of a part of a long line goes with the next part, since a secret may begin there. */
  private static final int CARRIED = 4 << 10;

  private static final int KEPT_LINES = 12;
  private static final int KEPT_FRAMES = 2;
  private static final int KEPT_OF_A_LINE = 300;

  /** A process that the child has started may hold the pipes open. */
  private static final Duration TIME_TO_END = Duration.ofMillis(500);

  private final Supplier<String> name;
  private final Secrets secrets;
  private final @Nullable BiConsumer<String, String> handler;
  private final List<Thread> threads;

  @GuardedBy("this")
  private final Deque<String> last = new ArrayDeque<>();

  /** The start of the JVM's report of its own crash, where the cause stands. */
  @GuardedBy("this")
  private final List<String> crashReport = new ArrayList<>();

  /** How many lines of a stack trace have come in a row. */
  @GuardedBy("this")
  private int frames;

  ChildOutput(
      InputStream out,
      InputStream errors,
      Supplier<String> name,
      Settings settings,
      HostThreads hostThreads) {
    this.name = name;
    this.secrets = settings.secrets;
    this.handler = settings.isolatedOutput;
    threads =
        List.of(
            hostThreads.start("child-out", () -> forward(out, false)),
            hostThreads.start("child-err", () -> forward(errors, true)));
  }

  private void forward(InputStream stream, boolean isError) {
    StringBuilder line = new StringBuilder();
    try (Reader in = new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8))) {
      for (int c = in.read(); c >= 0; c = in.read()) {
        if (c == '\n') {
          print(take(line), isError);
        } else if (line.append((char) c).length() >= MAX_LINE) {
          printStart(line, isError);
        }
      }
    } catch (IOException e) {
      // The pipe was closed with the child.
    }
    if (!line.isEmpty()) {
      print(take(line), isError);
    }
  }

  private String take(StringBuilder line) {
    String text = secrets.hide(line.toString());
    line.setLength(0);
    return text;
  }

  private void printStart(StringBuilder line, boolean isError) {
    String text = take(line);
    int cut = Math.max(0, text.length() - CARRIED);
    if (Character.isLowSurrogate(text.charAt(cut))) {
      cut++;
    }
    line.append(text, cut, text.length());
    if (cut > 0) {
      print(text.substring(0, cut), isError);
    }
  }

  private void print(String line, boolean isError) {
    String text = CharMatcher.is('\r').trimTrailingFrom(line);
    if (isError && !text.isBlank()) {
      keep(text);
    } else if (text.startsWith("# ")) {
      keepOfCrashReport(text);
    }
    try {
      if (handler != null) {
        handler.accept(name.get(), text);
        return;
      }
    } catch (RuntimeException e) {
      // The line is printed instead. If this thread ended, the child would block on its pipe.
    }
    // The host's standard output may be a result that a program reads.
    System.err.println("[" + name.get() + "] " + text);
  }

  private synchronized void keep(String text) {
    frames = text.stripLeading().startsWith("at ") ? frames + 1 : 0;
    if (frames > KEPT_FRAMES) {
      return;
    }
    if (last.size() == KEPT_LINES) {
      last.remove();
    }
    last.add(Ascii.truncate(text, KEPT_OF_A_LINE, "..."));
  }

  /** The JVM writes this on standard output, in lines that begin with #. */
  private synchronized void keepOfCrashReport(String text) {
    boolean isFirst =
        text.startsWith("# A fatal error has been detected")
            || text.startsWith("# There is insufficient memory");
    if ((isFirst || !crashReport.isEmpty()) && crashReport.size() < KEPT_LINES) {
      crashReport.add(Ascii.truncate(text, KEPT_OF_A_LINE, "..."));
    }
  }

  /** Waits for the output of a child that has ended, and returns its last errors and crash. */
  List<String> finish() {
    long end = System.nanoTime() + TIME_TO_END.toNanos();
    for (Thread thread : threads) {
      Uninterruptibles.joinUninterruptibly(thread, end - System.nanoTime(), TimeUnit.NANOSECONDS);
    }
    synchronized (this) {
      return Stream.concat(last.stream(), crashReport.stream()).toList();
    }
  }
}
