package dev.sluice.host.format.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.format.table.Dialect.Totals;
import dev.sluice.host.format.table.SummaryRows.Finding;
import dev.sluice.host.text.ByteSource;
import dev.sluice.host.text.TextStream;
import dev.sluice.protocol.Observation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A user's CSV file of any size. The rules are in {@code docs/input-files.md}.
 *
 * <p>A file is read twice. Opening it {@linkplain Survey surveys} every row, since the last cell
 * may settle a column's decimal mark and the last row may be a total; that keeps nothing but counts
 * and a few cells. A {@link TableCursor} then hands out the rows, whose cells are still bytes. Of a
 * stream only the {@link Opening} is surveyed, and the cursor holds later rows to what it showed.
 *
 * <p>A column is interpreted only if it is asked for, so a doubtful one that nobody uses stops
 * nothing. Errors are {@link SluiceError}s that name the line and the setting that would settle it.
 * A file's table is thread-safe; a stream's gives one cursor.
 */
public final class Table {
  /** A column to read, and the name of its field. */
  public record Pick(int position, String field) {}

  private static final long[] NO_LINES = {};

  private final ByteSource source;
  private final Sheet sheet;
  private final Opening opening;
  private final byte[] firstLines;
  private final boolean isStream;
  private final Header header;
  private final Set<Integer> textColumns;
  private final long[] skipped;
  private final @Nullable TableRow units;
  private final Survey survey;

  /** One, if the first column has neither a name nor a cell. */
  private final int firstColumn;

  private Table(ByteSource source, Sheet sheet, Opening opening) throws IOException {
    this.source = source;
    this.sheet = sheet;
    this.opening = opening;
    firstLines = opening.lines();
    isStream = !source.isRepeatable() && !opening.isWhole();
    header = Header.read(firstLines, sheet);
    textColumns = header.textColumns(sheet);
    boolean seeksSummaries = sheet.dialect().totals().orElse(null) != Totals.KEEP;
    Survey first = survey(NO_LINES, seeksSummaries);
    long[] summaries =
        first.summaries == null || isStream ? NO_LINES : leaveOut(first.summaries.finish());
    List<TableRow> head =
        first.head.stream().filter(row -> Arrays.binarySearch(summaries, row.line()) < 0).toList();
    units = new Margins(header, head, sheet).check();
    skipped =
        units == null
            ? summaries
            : LongStream.concat(LongStream.of(units.line()), Arrays.stream(summaries)).toArray();
    survey = skipped.length == 0 ? first : survey(skipped, seeksSummaries && isStream);
    boolean unused = survey.columns.get(0).count(CellKind.EMPTY) == survey.rows;
    firstColumn = header.names().get(0).isEmpty() && unused && !isStream ? 1 : 0;
    if (survey.rows == 0 && !isStream) {
      sheet.warn(header.layout().headerLine(), "there are no rows below the header");
    }
  }

  /**
   * Looks at a file, or blocks for the first rows of a stream.
   *
   * @param warnings told of whatever was inferred or left out
   * @return empty for a stream that ends with nothing in it
   */
  public static Optional<Table> open(
      ByteSource source, Dialect dialect, Consumer<String> warnings) {
    Sheet sheet = Sheet.of(source.name(), dialect, warnings);
    InputStream text = text(source, sheet);
    try (InputStream ifFile = source.isRepeatable() ? text : null) {
      Opening opening = new Opening(text, !source.isRepeatable(), dialect);
      return ifFile == null && opening.isWhole() && new String(opening.lines(), UTF_8).isBlank()
          ? Optional.empty()
          : Optional.of(new Table(source, sheet, opening));
    } catch (IOException e) {
      throw source.failure(e);
    } catch (UncheckedIOException e) {
      throw source.failure(e);
    }
  }

  /** Like {@link #open}, for a file that must hold a table. */
  public static Table read(Path file, String name, Dialect dialect, Consumer<String> warnings) {
    return open(ByteSource.of(file, name).repeatable(), dialect, warnings).orElseThrow();
  }

  /** Like {@link #read}, for text. */
  public static Table parse(String text, String name, Dialect dialect, Consumer<String> warnings) {
    return open(ByteSource.of(text.getBytes(UTF_8), name), dialect, warnings).orElseThrow();
  }

  /** Returns the names of the columns as they are written. */
  public List<String> header() {
    return header.names().subList(firstColumn, header.names().size());
  }

  /** Returns the header, with letter case and spaces as in the names that are in use. */
  public List<String> fieldNames(Collection<String> inUse) {
    return ColumnNames.respell(header(), inUse);
  }

  /** Returns a column's position, or -1. Letter case and spaces count only to break a tie. */
  public int find(String name) {
    return ColumnNames.find(name, header());
  }

  /** Starts to read every column, under these names. */
  public TableCursor cursor(List<String> fields) {
    return cursor(
        IntStream.range(0, fields.size()).mapToObj(i -> new Pick(i, fields.get(i))).toList(), null);
  }

  /** Starts to read some columns. Of two picks with one field, the later counts. */
  public TableCursor cursor(List<Pick> picks, @Nullable String ifEmpty) {
    Map<String, Integer> columns = new LinkedHashMap<>();
    picks.forEach(pick -> columns.put(pick.field(), pick.position() + firstColumn));
    ColumnTypes types = new ColumnTypes(header, textColumns, units, survey.head, ifEmpty, sheet);
    NumberColumns numbers = types.judge(survey.columns);
    List<ColumnType> settled = new ArrayList<>();
    columns.forEach((field, column) -> settled.add(types.of(numbers, column, field)));
    InputStream text = isStream ? opening.resume() : reopen();
    return new TableCursor(
        source,
        text,
        new BlockReader(text, true, header, skipped, sheet),
        columns,
        settled,
        survey,
        isStream ? new LaterRows(survey, types, sheet) : null,
        sheet);
  }

  /** Returns every row in memory, with null for an empty cell. */
  public List<Observation> rows() {
    return cursor(fieldNames(List.of())).readAll();
  }

  private Survey survey(long[] without, boolean seeksSummaries) throws IOException {
    try (InputStream text = reopen()) {
      return new Survey(header, sheet, seeksSummaries)
          .addAll(new BlockReader(text, !isStream, header, without, sheet));
    }
  }

  private InputStream reopen() {
    return isStream || opening.isWhole()
        ? new ByteArrayInputStream(firstLines)
        : text(source, sheet);
  }

  private static InputStream text(ByteSource source, Sheet sheet) {
    return new TextStream(
        source.open(),
        source.name(),
        sheet.dialect().encoding(),
        TextStream.Mode.CELLS,
        sheet.warnings());
  }

  /** Returns the lines to leave out, in order, having said what becomes of each finding. */
  private long[] leaveOut(List<Finding> findings) {
    boolean told = sheet.dialect().totals().isPresent();
    LongStream lines = LongStream.empty();
    for (Finding found : findings) {
      if (!told) {
        sheet.warn(
            found.lines()[0],
            found.what()
                + (found.isSure() ? ", and is left out; " : ", but is kept as data; ")
                + found.advice());
      }
      if (told || found.isSure()) {
        lines = LongStream.concat(lines, Arrays.stream(found.lines()));
      }
    }
    return lines.sorted().toArray();
  }
}
