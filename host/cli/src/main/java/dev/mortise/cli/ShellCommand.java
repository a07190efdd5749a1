package dev.mortise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.HostObserver;
import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.Optional;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import picocli.CommandLine.Command;

@Command(
    description = "A live prompt that follows the folders. It also reads commands from a pipe.")
final class ShellCommand extends LiveCommand {
  private final CallCounts counts = new CallCounts();

  @Override
  boolean watches() {
    return true;
  }

  @Override
  void prepare(HostBuilder builder, Output output, Optional<HostObserver> tracer) {
    builder.watch(true).observer(counts.observer(tracer));
  }

  @Override
  int use(Host host, Output output) throws IOException, InterruptedException {
    Shell shell = new Shell(host, counts, output);
    notesChanges = true;
    try {
      return hasTerminal() ? prompt(shell, output) : readPipe(shell);
    } finally {
      notesChanges = false;
    }
  }

  /**
   * Java 22 to 24 give a console for a pipe too, and say so only through a method that 17 lacks.
   */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean hasTerminal() {
    Console console = System.console();
    try {
      return console != null && (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }

  private static int readPipe(Shell shell) throws IOException, InterruptedException {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    boolean allWorked = true;
    for (String line; !shell.isDone() && (line = in.readLine()) != null; ) {
      allWorked &= shell.execute(line.replaceFirst("^\uFEFF", ""));
    }
    return allWorked ? Main.DONE : Main.FAILED;
  }

  private static int prompt(Shell shell, Output output) throws IOException, InterruptedException {
    try (Terminal terminal = TerminalBuilder.builder().system(true).dumb(true).build()) {
      LineReader reader =
          LineReaderBuilder.builder()
              .terminal(terminal)
              .parser(new DefaultParser().escapeChars(new char[0]))
              .completer(
                  (unused, line, candidates) ->
                      shell
                          .completions(line.line().substring(0, line.cursor() - line.wordCursor()))
                          .forEach(word -> candidates.add(new Candidate(word))))
              .variable(
                  LineReader.HISTORY_FILE,
                  Path.of(System.getProperty("user.home"), ".mortise_history"))
              .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
              .option(LineReader.Option.INSERT_TAB, false)
              .build();
      terminal.handle(Terminal.Signal.INT, signal -> shell.cancelCall());
      output.redirect(reader::printAbove);
      reader.printAbove(
          "Mortise "
              + Host.version()
              + ". Tab completes; 'help' lists the commands; Ctrl-D leaves.");
      while (!shell.isDone()) {
        try {
          shell.execute(reader.readLine("mortise> "));
        } catch (UserInterruptException e) {
          // Ctrl-C at the prompt only drops the line.
        } catch (EndOfFileException e) {
          break;
        }
      }
      return Main.DONE;
    } finally {
      output.redirect(text -> System.err.println(text));
    }
  }
}
