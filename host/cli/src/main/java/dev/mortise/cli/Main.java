package dev.mortise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mortise.host.Host;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.text.Suggestions;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Reads the command line, runs one command, and turns its outcome into the exit code. */
public final class Main {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int WRONG_USAGE = 2;

  private static final List<String> COMMANDS =
      List.of(
          "list",
          "describe",
          "check",
          "call",
          "run",
          "shell",
          "dev",
          "graph",
          "install",
          "remove",
          "lock",
          "new",
          "classpath",
          "completion");

  private Main() {}

  /** Runs the command, and exits. */
  public static void main(String[] arguments) {
    if (takesUtf8("stdout")) {
      System.setOut(new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8));
    }
    if (takesUtf8("stderr")) {
      System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
    }

    // Describing a command to picocli is slow, so only the one that is asked for is described.
    boolean isKnown = arguments.length > 0 && COMMANDS.contains(arguments[0]);
    CommandLine line = commandLine(isKnown ? List.of(arguments[0]) : COMMANDS);

    System.exit(line.execute(arguments));
  }

  /** Only a Windows console does not: it shows text in its own code page. */
  private static boolean takesUtf8(String stream) {
    return File.separatorChar == '/'
        || !(StandardStreams.hasConsoleEncoding(stream, System.getProperties())
            || (stream.equals("stdout") && StandardStreams.hasTerminal()));
  }

  static CommandLine everyCommand() {
    return commandLine(COMMANDS);
  }

  private static CommandLine commandLine(List<String> commands) {
    Callable<Integer> noCommand =
        () -> {
          everyCommand().usage(System.err);
          return WRONG_USAGE;
        };
    CommandSpec root =
        CommandSpec.wrapWithoutInspection(noCommand)
            .name("mortise")
            .versionProvider(() -> new String[] {"mortise " + Host.version()});
    root.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Shows this help.").build());
    root.addOption(
        OptionSpec.builder("--version")
            .versionHelp(true)
            .description("Shows the version.")
            .build());
    root.usageMessage()
        .description("Loads plugin JARs from folders, and calls their functions.")
        .footer(
            "%nExit codes: 0 done; 1 the call, a process or the check failed; 2 wrong usage or"
                + " configuration.");
    CommandLine line = new CommandLine(root);
    for (String name : commands) {
      CommandLine command = new CommandLine(command(name));
      if (name.equals("call")) {
        takeAnyArgument(command);
      }
      line.addSubcommand(name, command);
    }
    return line.setExpandAtFiles(false)
        .setPosixClusteredShortOptionsAllowed(false)
        .setParameterExceptionHandler(Main::wrongUsage);
  }

  /** Picocli takes every word that begins with a short option for options, so {@code -h} goes. */
  private static void takeAnyArgument(CommandLine call) {
    CommandSpec spec = call.setUnmatchedOptionsArePositionalParams(true).getCommandSpec();
    OptionSpec help = spec.findOption("--help");
    spec.remove(help).addOption(help.toBuilder().names("--help").build());
  }

  private static BaseCommand command(String name) {
    return switch (name) {
      case "list" -> new ListCommand();
      case "describe" -> new DescribeCommand();
      case "check" -> new CheckCommand();
      case "call" -> new CallCommand();
      case "run" -> new RunCommand();
      case "shell" -> new ShellCommand();
      case "dev" -> new DevCommand();
      case "graph" -> new GraphCommand();
      case "install" -> new InstallCommand();
      case "remove" -> new RemoveCommand();
      case "lock" -> new LockCommand();
      case "new" -> new NewCommand();
      case "classpath" -> new ClasspathCommand();
      default -> new CompletionCommand();
    };
  }

  private static int wrongUsage(ParameterException e, String[] arguments) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    String message = String.valueOf(e.getMessage());
    if (e instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().get(0);
      if (command.parent() == null) {
        message =
            word.startsWith("-")
                ? "the command comes first, before " + word
                : "there is no command " + word + Suggestions.didYouMean(word, COMMANDS);
      } else {
        message += Suggestions.didYouMean(word, command.optionsMap().keySet());
      }
    }
    Output output =
        new Output(
            Stream.of(arguments)
                .takeWhile(word -> !word.equals("--"))
                .anyMatch(word -> word.matches("--json(=true)?")),
            false);
    output.failure(
        new ConfigurationException(message + "\nTry '" + command.qualifiedName() + " --help'."));
    return WRONG_USAGE;
  }
}
