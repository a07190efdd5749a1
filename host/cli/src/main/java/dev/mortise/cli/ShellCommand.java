package dev.mortise.cli;

import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.HostObserver;
import java.io.IOException;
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
class ShellCommand extends LiveCommand {
  private final CallCounts counts = new CallCounts();

  @Override
  boolean watches() {
    return true;
  }

  @Override
  void prepare(HostBuilder builder, Output output, Optional<HostObserver> tracer)
      throws IOException, InterruptedException {
    builder.watch(true).addObserver(counts);
  }

  @Override
  int use(Host host, Output output) throws IOException, InterruptedException {
    Shell shell = new Shell(host, counts, output);
    notesChanges = true;
    try {
      if (StandardStreams.hasTerminal()) {
        return prompt(shell, output);
      }
      return shell.executeAll(System.in) ? Main.DONE : Main.FAILED;
    } finally {
      notesChanges = false;
    }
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
          shell.executeAll(reader.readLine("mortise> "));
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
