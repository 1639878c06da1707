package dev.sluice.host.cli;

import dev.sluice.Workflow;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The table of verbs, and their parsing by picocli. */
final class Commands {
  private static final List<String> VERBS =
      List.of(
          "run",
          "pipe",
          "serve",
          "validate",
          "inspect",
          "conform",
          "read",
          "new",
          "plugins",
          "report",
          "diff",
          "check",
          "csv",
          "merge",
          "clean",
          "schema",
          "completion");

  private Commands() {}

  /** Parses the arguments, and runs the verb that they name. Returns the exit status. */
  static int run(List<String> arguments, Console console) {
    try {
      return parseAndRun(arguments, console);
    } catch (ParameterException e) {
      console.log(Usage.error(String.valueOf(e.getMessage())));
      if (e instanceof UnmatchedArgumentException unmatched
          && !unmatched.getUnmatched().isEmpty()) {
        Suggestions.of(unmatched, arguments).ifPresent(console.err()::println);
      }
      console.log("See: " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help");
      return Subcommand.BAD_USAGE;
    }
  }

  /** Describing a verb takes picocli some time, so only the one that is asked for is described. */
  static CommandLine forArguments(List<String> arguments) {
    boolean known = !arguments.isEmpty() && VERBS.contains(arguments.get(0));
    return describe(known ? arguments.subList(0, 1) : VERBS);
  }

  static CommandLine all() {
    return describe(VERBS);
  }

  private static int parseAndRun(List<String> arguments, Console console) {
    CommandLine line = forArguments(arguments);
    ParseResult parsed = line.parseArgs(arguments.toArray(new String[0]));
    while (parsed.hasSubcommand() && !parsed.isUsageHelpRequested()) {
      parsed = parsed.subcommand();
    }
    CommandLine chosen = parsed.commandSpec().commandLine();
    if (line.isVersionHelpRequested()) {
      console.println("sluice " + Workflow.version());
    } else if (parsed.isUsageHelpRequested()) {
      console.println(chosen.getUsageMessage().stripTrailing());
    } else if (chosen.getCommandSpec().userObject() instanceof Subcommand subcommand) {
      return subcommand.run(console);
    } else {
      console.err().print(chosen.getUsageMessage());
      return Subcommand.BAD_USAGE;
    }
    return Subcommand.SUCCESS;
  }

  private static CommandLine describe(List<String> verbs) {
    CommandSpec root = CommandSpec.create().name("sluice");
    root.usageMessage()
        .description("Runs programs in any language as steps of a data pipeline.")
        .footer(
            "",
            "Examples:",
            "  sluice run carbon.yml -o result.yaml",
            "  sluice validate carbon.yml",
            "  sluice run --help");
    root.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    CommandLine line = new CommandLine(root);
    for (String verb : verbs) {
      line.addSubcommand(verb, create(verb));
    }
    addHelp(line);
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setUsageHelpWidth(100);
  }

  private static Object create(String verb) {
    return switch (verb) {
      case "run" -> new RunCommand();
      case "pipe" -> new PipeCommand();
      case "serve" -> new ServeCommand();
      case "validate" -> new ValidateCommand();
      case "inspect" -> new InspectCommand();
      case "conform" -> new ConformCommand();
      case "read" -> new ReadCommand();
      case "new" -> new NewCommand();
      case "plugins" -> new PluginsCommand();
      case "report" -> new ReportCommand();
      case "diff" -> new DiffCommand();
      case "check" -> new CheckCommand();
      case "csv" -> new CsvCommand();
      case "merge" -> new MergeCommand();
      case "clean" -> new CleanCommand();
      case "schema" -> new SchemaCommand();
      case "completion" -> new CompletionCommand();
      default -> throw new IllegalArgumentException(verb);
    };
  }

  private static void addHelp(CommandLine line) {
    line.getCommandSpec()
        .addOption(
            OptionSpec.builder("-h", "--help")
                .usageHelp(true)
                .description("Show this help.")
                .build());
    line.getSubcommands().values().stream().distinct().forEach(Commands::addHelp);
  }
}
