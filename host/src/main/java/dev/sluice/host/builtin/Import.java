package dev.sluice.host.builtin;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.CsvFormat;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.table.Table;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Log;
import dev.sluice.host.step.Step;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Import and CSVImport: add the rows of a file after those that a component has, as they are read.
 */
final class Import implements Step {
  private static final String FORMAT = "format";

  /** The rows of a file up to this size are kept for the next component. */
  private static final long MAX_KEPT_BYTES = 1 << 20;

  /** A small file that is compressed may hold many more. */
  private static final long MAX_KEPT_ROWS = 100_000;

  private final FileSource source;
  private final Selection selection;
  private final String format;
  private final Function<Call, Function<Log, RowReader>> opener;

  private Import(Section settings, String statedFormat, Selection selection) {
    this.source = new FileSource(settings, Map.of());
    this.selection = selection;
    this.format = statedFormat.isEmpty() ? suggestedFormat(settings) : statedFormat;
    this.opener = source.cached(this::opener);
  }

  static Builtin builtin() {
    return Builtin.of(
            "Import",
            "Adds the rows of a file or URL: CSV, JSON, JSON Lines, YAML, Parquet or xlsx.",
            FileSource.settings(FORMAT, "output"),
            settings -> new Import(settings, statedFormat(settings), Selection.optional(settings)))
        .notArithmetic();
  }

  static Builtin csv() {
    return Builtin.of(
            "CSVImport",
            "Adds the rows of a CSV file or URL.",
            FileSource.settings("output"),
            settings -> new Import(settings, "csv", Selection.required(settings)))
        .notArithmetic();
  }

  @Override
  public Set<String> writes() {
    return selection.fields();
  }

  @Override
  public BatchStream apply(Batch input, Call call) {
    RowReader reader = opener.apply(call).apply(call.log());
    return new BatchStream() {
      private boolean started;

      @Override
      public @Nullable Batch next() {
        if (!started) {
          started = true;
          return Batch.of(input.rows());
        }
        Chunk chunk = reader.next();
        return chunk == null
            ? null
            : Batch.alone(chunk.rows()).fromLines(source.name(), chunk.lines());
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }

  /**
   * Does once what each component's reading can share: a table's survey, or all of a small file.
   */
  private Function<Log, RowReader> opener(RowInput input, long bytes) {
    Function<Consumer<String>, RowReader> open;
    if (format.equals("csv")) {
      Table table = source.table(input);
      List<Table.Pick> picks = selection.picks(table, List.of(), input);
      open = warnings -> CsvFormat.reader(table.cursor(picks, selection.ifEmpty()));
    } else {
      open =
          warnings ->
              selection.from(
                  RowFormats.reader(
                      format, new RowInput(input.source(), input.dialect(), warnings)),
                  input);
    }
    if (bytes > MAX_KEPT_BYTES) {
      return log -> open.apply(log::warn);
    }
    List<Chunk> chunks = new ArrayList<>();
    long rows = 0;
    try (RowReader reader = open.apply(input.warnings())) {
      for (Chunk chunk = reader.next(); chunk != null; chunk = reader.next()) {
        chunks.add(chunk);
        rows += chunk.rows().size();
        if (rows > MAX_KEPT_ROWS) {
          return log -> open.apply(log::warn);
        }
      }
    }
    return log -> {
      Iterator<Chunk> rest = chunks.iterator();
      return () -> rest.hasNext() ? rest.next() : null;
    };
  }

  private static String statedFormat(Section settings) {
    List<String> known = RowFormats.names();
    return settings
        .read(
            FORMAT,
            "one of " + String.join(", ", known),
            value -> {
              String name = value.toString().toLowerCase(Locale.ROOT);
              return known.contains(name) ? name : null;
            })
        .orElse(settings.has(FORMAT) ? "csv" : "");
  }

  private String suggestedFormat(Section settings) {
    Optional<String> suggested = RowFormats.suggestedBy(source.fileName());
    if (suggested.isEmpty() && !source.name().isEmpty()) {
      settings.error(
          "filepath",
          "the name of "
              + source.name()
              + " does not tell its format; set \"format\" to one of "
              + String.join(", ", RowFormats.names()));
    }
    return suggested.orElse("csv");
  }
}
