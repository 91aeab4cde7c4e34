package blocklock.receiver.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The program's entry. */
@Command(
    name = "blocklock",
    description = "A software-radio receiver that locks on the guard interval, with no preamble.",
    mixinStandardHelpOptions = true,
    version = "Blocklock 0.1.0",
    scope = ScopeType.INHERIT,
    sortOptions = false,
    synopsisSubcommandLabel = "COMMAND",
    usageHelpAutoWidth = false,
    usageHelpWidth = 100)
public final class Main {
  @Option(names = "--debug", scope = ScopeType.INHERIT, description = "Show stack traces.")
  boolean debug;

  private Main() {}

  public static void main(String[] args) {
    try {
      System.exit(commandLine(args).execute(args));
    } catch (OutOfMemoryError error) {
      Failures.note("error: out of memory; allow more, as with BLOCKLOCK_JAVA_OPTS=-Xmx4g");
      System.exit(ExitStatus.FAILED);
    }
  }

  private static List<Class<?>> commands() {
    List<Class<?>> commands = new ArrayList<>();
    commands.add(DemoCommand.class);
    commands.add(RxCommand.class);
    commands.add(TxCommand.class);
    commands.add(ScanCommand.class);
    commands.add(ProfileCommand.class);
    commands.add(WaveformsCommand.class);
    commands.add(DevicesCommand.class);
    commands.add(ExperimentCommand.class);
    commands.add(CompletionCommand.class);
    return commands;
  }

  /** Builds the commands that {@code args} name, and only lists the rest: reflection is slow. */
  static CommandLine commandLine(String... args) {
    Main main = new Main();
    CommandLine line = new CommandLine(main);
    List<String> given = List.of(args);
    for (Class<?> command : commands()) {
      Command about = command.getAnnotation(Command.class);
      if (args.length == 0 || given.contains(about.name())) {
        line.addSubcommand(command);
      } else {
        CommandSpec listed = CommandSpec.create().name(about.name());
        listed.usageMessage().description(about.description());
        line.addSubcommand(listed);
      }
    }
    return line.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((error, words) -> Failures.reportUsage(error))
        .setExecutionExceptionHandler((error, at, parsed) -> Failures.report(error, main.debug));
  }
}
