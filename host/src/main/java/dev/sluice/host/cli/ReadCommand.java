package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.format.results.FileView;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.CsvFormat;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowOutput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.rows.RowWriter;
import dev.sluice.host.format.table.Dialect;
import dev.sluice.host.format.table.Table;
import dev.sluice.host.text.ByteSource;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.codec.Yaml;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "Print a parameter or data file as JSON, as Sluice sees it.",
    abbreviateSynopsis = true,
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sluice read run.def",
      "  sluice read namelist_cfg --format namelist",
      "  sluice read diagfi.nc --variables tsurf --reduce mean --weights aire",
      "  sluice read model.log --pattern 'energy = (?<energy>\\S+)' --with take=last",
      "  sluice read meter.csv --separator ';' --dates day-first"
    })
@SuppressWarnings("UnusedVariable") // settings() reads the flags through picocli.
final class ReadCommand implements Subcommand {
  /** A program's results in these may have any shape, and Fortran's numbers. */
  private static final Set<String> DOCUMENTS = Set.of("json", "jsonl", "yaml");

  @Spec private @Nullable CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The file to read.")
  private String file = "";

  @Option(
      names = {"-f", "--format"},
      description =
          "def, ini, namelist, netcdf, csv, table, regex, json, jsonl, yaml, parquet or xlsx. By default, what the name suggests.")
  private @Nullable String format;

  @Option(names = "--encoding", description = "Such as utf-8 or latin1. By default, detected.")
  private @Nullable String encoding;

  @Option(names = "--decimal", description = "CSV and namelists: point or comma.")
  private @Nullable String decimal;

  @Option(names = "--separator", description = "CSV: one character, or tab.")
  private @Nullable String separator;

  @Option(
      names = "--dates",
      description = "CSV: day-first, month-first, year-first, serial or as-written.")
  private @Nullable String dates;

  @Option(names = "--header-line", description = "CSV: the line of the header, from 1.")
  private @Nullable Integer headerLine;

  @Option(names = "--data-line", description = "CSV: the line of the first row.")
  private @Nullable Integer dataLine;

  @Option(names = "--footer-lines", description = "CSV: how many rows at the end are not data.")
  private @Nullable Integer footerLines;

  @Option(names = "--text-columns", split = ",", description = "CSV: columns to keep as text.")
  private @Nullable List<String> textColumns;

  @Option(names = "--columns", split = ",", description = "Tables: the names of the columns.")
  private @Nullable List<String> columns;

  @Option(names = "--pattern", description = "A regular expression with named groups.")
  private @Nullable List<String> pattern;

  @Option(names = "--variables", split = ",", description = "NetCDF: print rows of these.")
  private @Nullable List<String> variables;

  @Option(names = "--reduce", description = "NetCDF: mean, sum, min or max within a time step.")
  private @Nullable String reduce;

  @Option(names = "--over-time", description = "NetCDF: mean, sum, min or max of all steps.")
  private @Nullable String overTime;

  @Option(names = "--weights", description = "NetCDF: the variable that weights each cell.")
  private @Nullable String weights;

  @Option(names = "--mask", description = "NetCDF: keep the cells where this variable is not 0.")
  private @Nullable String mask;

  @Option(
      names = "--with",
      paramLabel = "KEY=VALUE",
      description = "Any other setting of Import or of a result, with its value in YAML.")
  private Map<String, String> others = new LinkedHashMap<>();

  @Override
  public int run(Console console) {
    Set<String> told = new LinkedHashSet<>();
    Consumer<String> warnings =
        warning -> {
          if (told.add(warning)) {
            console.warn(warning);
          }
        };
    Path path = console.directory().resolve(file);
    Section settings =
        Source.of("sluice read", settings())
            .root(new Problems())
            .reportingAs(ErrorClass.PARSE_CLI_PARAMS);
    Optional<String> rowFormat = rowFormat(settings);
    if (rowFormat.isPresent()) {
      Dialect dialect = Dialect.read(settings);
      settings.problems().throwIfAny(UnaryOperator.identity());
      RowInput input = new RowInput(ByteSource.of(path, file).repeatable(), dialect, warnings);
      printRows(rowFormat.get(), input, console);
    } else {
      Object view = FileView.of(path, file, settings, warnings);
      console.print(out -> Json.writeIndented(view, out));
    }
    return SUCCESS;
  }

  /** Returns the format of a file that is to be shown as Import reads it, and not as a result. */
  private Optional<String> rowFormat(Section settings) {
    if (!Dialect.SETTINGS.containsAll(settings.values().without("format").names())) {
      return Optional.empty();
    }
    return (settings.has("format")
            ? Optional.of(String.valueOf(settings.value("format")))
            : RowFormats.suggestedBy(file))
        .filter(RowFormats.names()::contains)
        .filter(name -> !DOCUMENTS.contains(name) || RowFormats.isCompressed(file));
  }

  private static void printRows(String format, RowInput input, Console console) {
    try (RowReader reader =
            format.equals("csv") ? asCsvImport(input) : RowFormats.reader(format, input);
        RowWriter writer =
            RowFormats.writer("json", RowOutput.stream(console.out(), "to stdout"))) {
      for (Chunk chunk = reader.next(); chunk != null; chunk = reader.next()) {
        writer.write(chunk.rows());
      }
      writer.finish();
    }
  }

  private static RowReader asCsvImport(RowInput input) {
    Table table = Table.open(input.source(), input.dialect(), input.warnings()).orElseThrow();
    return CsvFormat.reader(table.cursor(table.fieldNames(List.of())));
  }

  /** Each flag but {@code --with} gives the setting of its own name. */
  private Observation settings() {
    Map<String, @Nullable Object> settings = new LinkedHashMap<>();
    for (OptionSpec flag : Objects.requireNonNull(spec).options()) {
      if (!flag.usageHelp() && !flag.longestName().equals("--with")) {
        settings.put(flag.longestName().substring("--".length()), flag.getValue());
      }
    }
    settings.put("format", format == null ? null : format.toLowerCase(Locale.ROOT));
    others.forEach((key, value) -> settings.put(key, parse(key, value)));
    settings.values().removeIf(value -> value == null);
    return Observation.of(settings);
  }

  static @Nullable Object parse(String key, String value) {
    try {
      return value.isEmpty() ? value : Yaml.read(value);
    } catch (SyntaxException e) {
      throw new InvalidManifestError(
          ErrorClass.PARSE_CLI_PARAMS, List.of("--with " + key + ": " + e.problem()));
    }
  }
}
