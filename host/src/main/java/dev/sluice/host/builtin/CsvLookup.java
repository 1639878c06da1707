package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.builtin.LookupTable.Line;
import dev.sluice.host.builtin.LookupTable.Match;
import dev.sluice.host.builtin.LookupTable.Matches;
import dev.sluice.host.config.Section;
import dev.sluice.host.expression.RowExpressions;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.table.Table;
import dev.sluice.host.format.table.TableCursor;
import dev.sluice.host.format.table.TableRows;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Log;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds to each row the columns of the first line of a CSV file that matches it, or with {@code
 * as-of} of the latest such line at or before the row's time.
 */
final class CsvLookup {
  private static final String AS_OF = "as-of";

  /** The column of the times from which lines hold, and the field with a row's time. */
  private record AsOf(String column, String field) {}

  private final FileSource source;
  private final Selection selection;
  private final List<String> columns;
  private final List<String> fields = new ArrayList<>();
  private final @Nullable AsOf asOf;
  private final Function<Call, LookupTable> table;

  private CsvLookup(Section settings) {
    source = new FileSource(settings, Map.of("totals", "keep"));
    selection = Selection.required(settings);
    if (!settings.has(AS_OF)) {
      settings.require("query");
    }
    Section query = settings.section("query");
    columns = query.keys();
    columns.forEach(column -> fields.add(query.requiredText(column)));
    asOf =
        settings
            .read(
                AS_OF,
                "one column with the field that it is compared to, as in {from: timestamp}",
                CsvLookup::asOf)
            .orElse(null);
    table = source.cached((input, bytes) -> read(input));
  }

  static Builtin builtin() {
    return Builtin.of(
            "CSVLookup",
            "Adds fields from the matching line of a CSV file or URL.",
            FileSource.settings("query", AS_OF, "output"),
            settings -> new CsvLookup(settings).step())
        .notArithmetic();
  }

  private static @Nullable AsOf asOf(Object written) {
    return written instanceof Observation pair
            && pair.size() == 1
            && pair.valueAt(0) instanceof String field
        ? new AsOf(pair.names().get(0), field)
        : null;
  }

  private Step step() {
    Set<String> reads = new LinkedHashSet<>(fields);
    if (asOf != null) {
      reads.add(asOf.field());
    }
    return RowStep.overText(
            reads,
            selection.fields(),
            call -> {
              LookupTable current = table.apply(call);
              RowExpressions expressions = new RowExpressions();
              return row -> lookUp(row, current, expressions, call.log());
            })
        .narrow();
  }

  private LookupTable read(RowInput input) {
    Table file = source.table(input);
    List<Table.Pick> queried = new ArrayList<>();
    List<Integer> used = new ArrayList<>();
    BitSet keptAsText = new BitSet();
    for (String column : columns) {
      keptAsText.set(used.size(), input.dialect().textColumns().contains(column));
      used.add(Selection.position(file, column, input, ErrorClass.QUERY_DATA_NOT_FOUND));
      queried.add(new Table.Pick(used.get(used.size() - 1), column));
    }
    List<Observation> times = List.of();
    if (asOf != null) {
      used.add(Selection.position(file, asOf.column(), input, ErrorClass.QUERY_DATA_NOT_FOUND));
      times =
          file.cursor(List.of(new Table.Pick(used.get(used.size() - 1), "timestamp")), null)
              .readAll();
    }
    List<Observation> outputs =
        file.cursor(selection.picks(file, used, input), selection.ifEmpty()).readAll();
    List<Line> lines = new ArrayList<>();
    try (TableCursor cursor = file.cursor(queried, null)) {
      for (TableRows some = cursor.next(); some != null; some = cursor.next()) {
        for (int row = 0; row < some.rows().size(); row++) {
          long number = some.lines()[row];
          Instant from =
              asOf == null
                  ? LookupTable.ALWAYS
                  : start(times.get(lines.size()).valueAt(0), number, asOf);
          lines.add(
              new Line(
                  number, some.cells(row), some.rows().get(row), from, outputs.get(lines.size())));
        }
      }
    }
    return new LookupTable(lines, keptAsText);
  }

  private Instant start(@Nullable Object cell, long line, AsOf by) {
    Instant time = Timestamps.of(cell).orElse(null);
    if (time == null) {
      throw new SluiceError(
          ErrorClass.CSV_PARSE,
          "%s:%s: for \"as-of\", column \"%s\" must be %s, but is %s"
              .formatted(source.name(), line, by.column(), Timestamps.EXPECTED, Excerpts.of(cell)));
    }
    return time;
  }

  private Observation lookUp(
      Observation written, LookupTable current, RowExpressions expressions, Log log) {
    Observation row = written;
    Matches found = current.find(wanted(row));
    if (found == null) {
      // Only now, since a file may hold text such as 1920*1080.
      for (String field : fields) {
        row = expressions.asValue(row, field);
      }
      found = current.find(wanted(row));
    }
    if (found == null) {
      List<Object> wanted = wanted(row);
      throw miss(
          where(wanted),
          current
              .nearest(wanted)
              .map(line -> "; the nearest is line " + line.number() + ", where " + describe(line))
              .orElse(""));
    }
    Match match = asOf == null ? found.earliest() : latest(found, row, asOf);
    if (match.isContested()) {
      log.warn(
          source.name()
              + ": several lines match on "
              + Stream.concat(columns.stream(), Stream.ofNullable(asOf).map(AsOf::column))
                  .collect(Collectors.joining(" and "))
              + ", and differ; as in IF the first is used, so add a column to \"query\" to choose");
    }
    return row.withAll(match.line().fields());
  }

  private Match latest(Matches matches, Observation row, AsOf by) {
    Object written = Fields.value(row, by.field(), ErrorClass.QUERY_DATA_NOT_FOUND);
    Instant time =
        Timestamps.of(written)
            .orElseThrow(() -> Fields.wrong(by.field(), Timestamps.EXPECTED, written));
    Match latest = matches.asOf(time);
    if (latest == null) {
      Line earliest = matches.earliest().line();
      throw miss(
          (columns.isEmpty() ? " where " : where(wanted(row)) + " and ")
              + by.column()
              + " is at or before "
              + time,
          "; the earliest is line " + earliest.number() + ", at " + earliest.from());
    }
    return latest;
  }

  private List<Object> wanted(Observation row) {
    List<Object> wanted = new ArrayList<>(fields.size());
    for (String field : fields) {
      wanted.add(Fields.value(row, field, ErrorClass.QUERY_DATA_NOT_FOUND));
    }
    return wanted;
  }

  private SluiceError miss(String where, String hint) {
    return new SluiceError(
        ErrorClass.QUERY_DATA_NOT_FOUND, source.name() + " has no line" + where + hint);
  }

  private String where(List<Object> wanted) {
    return columns.isEmpty() ? "" : " where " + conditions(i -> Excerpts.of(wanted.get(i)));
  }

  private String describe(Line line) {
    return conditions(
        i ->
            line.values().valueAt(i) instanceof Number
                ? line.cells().get(i)
                : Excerpts.of(line.cells().get(i)));
  }

  private String conditions(IntFunction<String> values) {
    return IntStream.range(0, columns.size())
        .mapToObj(i -> columns.get(i) + " is " + values.apply(i))
        .collect(Collectors.joining(" and "));
  }
}
