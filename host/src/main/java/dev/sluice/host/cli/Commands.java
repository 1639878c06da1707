package dev.sluice.host.cli;

import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The table of verbs. */
final class Commands {
  private static final List<String> VERBS =
      List.of(
          "run",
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
          "schema",
          "completion");

  private Commands() {}

  /** Describing a verb takes picocli some time, so only the one that is asked for is described. */
  static CommandLine forArguments(List<String> arguments) {
    boolean known = !arguments.isEmpty() && VERBS.contains(arguments.get(0));
    return describe(known ? arguments.subList(0, 1) : VERBS);
  }

  static CommandLine all() {
    return describe(VERBS);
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
