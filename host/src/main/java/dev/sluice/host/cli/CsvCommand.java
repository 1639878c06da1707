package dev.sluice.host.cli;

import dev.sluice.host.tools.FieldTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Tabulate a field of a result: a line for each node, a column for each time.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice csv result.yaml -p carbon -o carbon.csv",
      "  sluice run carbon.yml | sluice csv -p carbon -p energy"
    })
final class CsvCommand implements Subcommand {
  @Parameters(arity = "0..1", paramLabel = "RESULT", description = "A result; stdin by default.")
  private @Nullable Path positional;

  @Option(
      names = {"-m", "--manifest"},
      paramLabel = "RESULT",
      description = "The result, as if-csv takes it.")
  private @Nullable Path named;

  @Option(
      names = {"-p", "--params"},
      required = true,
      paramLabel = "FIELD",
      description = "The field to tabulate. May be repeated.")
  private List<String> fields = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the table here; .csv is added if the name lacks it.")
  private @Nullable String output;

  @Override
  public int run(Console console) {
    if (positional != null && named != null) {
      throw Usage.error("name one result, as in: sluice csv result.yaml -p carbon");
    }
    if (output != null && (output.isEmpty() || output.endsWith("/"))) {
      throw Destinations.isAFolder("-o", output);
    }
    FieldTable table =
        FieldTable.of(ResultArguments.read(named != null ? named : positional, console), fields);
    if (output == null) {
      console.print(table::write);
      return SUCCESS;
    }
    boolean whole = output.toLowerCase(Locale.ROOT).endsWith(".csv") || output.startsWith("/dev/");
    console.write(whole ? output : output + ".csv", table::write);
    return SUCCESS;
  }
}
