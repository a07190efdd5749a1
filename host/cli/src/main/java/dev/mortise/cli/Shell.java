package dev.mortise.cli;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.ArgumentReader;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.text.TextEncoding;
import dev.mortise.host.text.TextLines;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands of the shell, whether they come from a terminal or a pipe. */
final class Shell {
  private static final String HELP =
      """
      call [--scheduler NAME] FUNCTION [ARG...]   Runs a function; 'call' may be left out. Ctrl-C cancels.
      list                                        The plugins and their states
      describe NAME                               A plugin or a function
      processes                                   The live processes, and what they wait for
      scheduler NAME                              A scheduler's state
      stats                                       Calls and failures of each function
      rescan                                      Applies the folders' changes now
      load FILE, unload NAME                      Adds a JAR from elsewhere, or lets go of one
      disable NAME, enable NAME                   Turns a plugin off or on
      leaks                                       Unloaded plugins that are still in memory
      exit                                        Stops the plugins and leaves\
      """;

  private static final List<String> COMMANDS =
      List.of(
          "call",
          "list",
          "describe",
          "processes",
          "scheduler",
          "stats",
          "rescan",
          "load",
          "unload",
          "disable",
          "enable",
          "leaks",
          "help",
          "exit");

  private final Host host;
  private final CallCounts counts;
  private final Output output;
  private volatile @Nullable Future<?> runningCall;
  private volatile boolean cancelled;
  private boolean done;

  Shell(Host host, CallCounts counts, Output output) {
    this.host = host;
    this.counts = counts;
    this.output = output;
  }

  boolean isDone() {
    return done;
  }

  void cancelCall() {
    cancelled = true;
    Future<?> call = runningCall;
    if (call != null) {
      call.cancel(true);
    }
  }

  /** Runs what was typed or pasted at the prompt. Ctrl-C drops the commands that remain. */
  void executeAll(String text) throws InterruptedException {
    cancelled = false;
    for (String command : Words.commands(TextEncoding.withoutMark(text))) {
      if (done || cancelled) {
        return;
      }
      execute(command);
    }
  }

  /** Runs the lines of a script, and returns whether all worked. */
  boolean executeAll(InputStream script) throws IOException, InterruptedException {
    TextLines lines = new TextLines(script);
    boolean allWorked = true;
    for (TextLines.Line line; !done && (line = lines.next()) != null; ) {
      if (line.problem() == null || Words.isComment(line.text())) {
        allWorked &= execute(line.text());
      } else {
        output.failure(
            new ConfigurationException("standard input:" + line.number() + ": " + line.problem()));
        allWorked = false;
      }
    }
    return allWorked;
  }

  /** Runs a line, and returns whether it worked. */
  private boolean execute(String line) throws InterruptedException {
    try {
      if (!line.isBlank() && !Words.isComment(line)) {
        execute(Words.of(line));
      }
      return true;
    } catch (PluginException e) {
      output.failure(e);
      return false;
    }
  }

  private void execute(List<String> words) throws InterruptedException {
    String command = words.get(0);
    switch (command) {
      case "call" -> call(words.subList(1, words.size()));
      case "list" -> Reports.list(host.plugins(), output);
      case "describe" -> new Description(host.plugins()).print(name(words), output);
      case "processes" -> Reports.processes(host.processes(), output);
      case "scheduler" -> text("state", host.scheduler(name(words)).print());
      case "stats" -> counts.print(output);
      case "rescan" -> host.rescan();
      case "load" -> host.load(new File(name(words).replace('\0', '?')).toPath());
      case "unload" -> host.unload(name(words));
      case "disable" -> host.disable(name(words));
      case "enable" -> host.enable(name(words));
      case "leaks" -> {
        List<String> leaks = host.findLeaks();
        output.report(
            () -> new Json().put("leaks", leaks, Value::of).value(),
            () -> leaks.isEmpty() ? "none" : String.join("\n", leaks));
      }
      case "help" -> text("help", HELP);
      case "exit", "quit" -> done = true;
      default -> {
        if (!command.contains(".")) {
          throw new ConfigurationException(
              "there is no command "
                  + command
                  + Suggestions.didYouMean(command, completions(""))
                  + " (try help)");
        }
        call(words);
      }
    }
  }

  private void text(String key, String text) {
    output.report(() -> new Json().put(key, text).value(), () -> text);
  }

  private static String name(List<String> words) {
    if (words.size() != 2) {
      throw new ConfigurationException("write: " + words.get(0) + " NAME");
    }
    return words.get(1);
  }

  private void call(List<String> words) throws InterruptedException {
    int function = functionIndex(words);
    if (function >= words.size()) {
      throw new ConfigurationException("write: call [--scheduler NAME] FUNCTION [ARG...]");
    }
    CompletableFuture<Parameter> call =
        CallCommand.submit(
            host,
            function > 0 ? words.get(1) : null,
            words.get(function),
            words.subList(function + 1, words.size()));
    runningCall = call;
    try {
      output.result(host.await(call));
    } catch (CancellationException e) {
      output.note("cancelled");
    } finally {
      call.cancel(true);
    }
  }

  private static int functionIndex(List<String> words) {
    return !words.isEmpty() && words.get(0).equals("--scheduler") ? 2 : 0;
  }

  /** Returns the words that may follow the start of a line. */
  List<String> completions(String start) {
    try {
      List<String> words = Words.of(start);
      if (words.isEmpty()) {
        return Stream.concat(COMMANDS.stream(), names(Declaration.Kind.FUNCTION).stream()).toList();
      }
      List<String> plugins = host.plugins().stream().map(PluginStatus::name).distinct().toList();
      return switch (words.get(0)) {
        case "call" -> callCompletions(words.subList(1, words.size()));
        case "describe" ->
            Stream.concat(plugins.stream(), names(Declaration.Kind.FUNCTION).stream()).toList();
        case "unload", "disable", "enable" -> plugins;
        case "scheduler" -> names(Declaration.Kind.SCHEDULER);
        default -> callCompletions(words);
      };
    } catch (PluginException e) {
      return List.of();
    }
  }

  private List<String> callCompletions(List<String> words) {
    int function = functionIndex(words);
    if (words.size() <= function) {
      return names(
          words.size() < function ? Declaration.Kind.SCHEDULER : Declaration.Kind.FUNCTION);
    }
    return new ArgumentReader(host, words.get(function))
        .completions(words.subList(function + 1, words.size()));
  }

  private List<String> names(Declaration.Kind kind) {
    return host.plugins().stream()
        .filter(plugin -> plugin.state() == PluginState.ACTIVE)
        .flatMap(plugin -> plugin.declarations().stream())
        .filter(declaration -> declaration.kind() == kind)
        .map(Declaration::name)
        .toList();
  }
}
