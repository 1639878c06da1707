package dev.sluice.host.format.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.codec.CsvLexer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the table is in a file, and what separates its cells.
 *
 * <p>Each separator is tried on the first records. Most of them have one width; the header is the
 * first that names most of those columns, and the separator wins under which the most records from
 * there on have that width. A row of data must never be taken for the header, so anything that
 * looks like one rules the separator out; if all are ruled out, the first line is the header, and
 * the reader complains of the first row that does not fit it.
 *
 * @param isFenced whether the table stands in a Markdown code fence
 */
record Layout(char separator, long headerLine, boolean isFenced) {
  /** In order of preference: a comma is often there for another reason, as a decimal mark. */
  private static final String SEPARATORS = "\t;,|";

  private static final int SAMPLE_RECORDS = 200;
  private static final int RULED_OUT = -(1 << 22);
  private static final int MAX_TITLE_ROWS = 10;
  static final String FENCE = "```";

  private record Row(long line, List<String> cells) {
    long filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    /** Returns the width without the empty cells at the end. */
    int used() {
      int used = cells.size();
      while (used > 0 && cells.get(used - 1).isEmpty()) {
        used--;
      }
      return used;
    }

    /** Years are common as the names of columns, so they do not count. */
    boolean holdsValues() {
      return cells.stream()
          .anyMatch(cell -> CellKind.of(cell).isValue() && !cell.matches("(19|20|21)\\d\\d"));
    }
  }

  private record Trial(char separator, List<Row> rows, int header, int score) {}

  static Layout detect(byte[] text, Sheet sheet) {
    Dialect dialect = sheet.dialect();
    int firstLine = 1;
    boolean fenced = false;
    String separators = SEPARATORS;
    String opening =
        new String(text, 0, Math.min(text.length, 16), UTF_8).lines().findFirst().orElse("");
    String hint = opening.replace("\"", "").toLowerCase(Locale.ROOT);
    if (hint.startsWith("sep=") && hint.length() > 4) {
      separators = hint.substring(4, 5);
      firstLine = 2;
    } else if (opening.startsWith(FENCE)) {
      fenced = true;
      firstLine = 2;
    }
    separators = dialect.separator().map(String::valueOf).orElse(separators);
    firstLine = dialect.headerLine().orElse(firstLine);

    Trial best = null;
    for (int i = 0; i < separators.length(); i++) {
      char separator = separators.charAt(i);
      CsvLexer records = new CsvLexer(text, separator, true);
      records.skipTo(firstLine);
      List<Row> rows = sample(records, fenced);
      Trial trial = trial(separator, rows, dialect.headerLine().isPresent());
      if (trial != null && (best == null || trial.score() > best.score())) {
        best = trial;
      }
    }
    if (best == null) {
      throw sheet.error(firstLine, "there is no header, nor any row: the file is empty");
    }
    long headerLine = best.rows().get(best.header()).line();
    if (best.header() > 0) {
      sheet.warn(
          headerLine,
          "this is taken as the header, and "
              + Excerpts.count(best.header(), "line")
              + " above it as a title; set \"header-line: "
              + headerLine
              + "\" to say so, or another line if that is wrong");
    }
    return new Layout(best.separator(), headerLine, fenced);
  }

  private static List<Row> sample(CsvLexer records, boolean fenced) {
    List<Row> rows = new ArrayList<>();
    while (rows.size() < SAMPLE_RECORDS && records.next()) {
      Row row = new Row(records.line(), records.cells());
      if (fenced && row.cells().get(0).startsWith(FENCE)) {
        break;
      } else if (row.filled() > 0) {
        rows.add(row);
      }
    }
    return rows;
  }

  private static @Nullable Trial trial(char separator, List<Row> rows, boolean headerIsFirst) {
    if (rows.isEmpty()) {
      return null;
    }
    int width = usualWidth(rows);
    int header = headerIsFirst ? 0 : header(rows, width);
    int named = header < 0 ? 0 : rows.get(header).cells().size();
    if (width == 1 || named <= 1 || rows.stream().allMatch(row -> row.filled() == 1)) {
      // The first line is then the header, with the separator that cuts it the most.
      return new Trial(separator, rows, 0, RULED_OUT + rows.get(0).used());
    }
    int score = 1;
    for (Row row : rows.subList(header + 1, rows.size())) {
      score += row.cells().size() >= rows.get(header).used() && row.used() <= named ? 1 : -2;
    }
    return new Trial(separator, rows, header, score);
  }

  /** Later rows count for more, so that many lines of title cannot outvote a short table. */
  private static int usualWidth(List<Row> rows) {
    Map<Integer, Integer> votes = new HashMap<>();
    int usual = 1;
    int most = 0;
    for (int i = 0; i < rows.size(); i++) {
      int width = rows.get(i).cells().size();
      int count = votes.merge(width, width == 1 ? 0 : rows.size() + i, Integer::sum);
      if (count > most) {
        usual = width;
        most = count;
      }
    }
    return usual;
  }

  /** Returns the index of the header, or -1. */
  private static int header(List<Row> rows, int width) {
    int span =
        rows.stream()
            .filter(row -> row.cells().size() == width)
            .mapToInt(Row::used)
            .max()
            .orElse(1);
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.get(i);
      boolean namesAll = row.used() >= span && row.filled() >= span - 1;
      boolean namesMost = row.cells().size() == width && row.filled() > span / 2;
      boolean comment =
          row.cells().get(0).startsWith("#")
              && row.cells().get(0).length() > 1
              && i + 1 < rows.size()
              && !rows.get(i + 1).holdsValues();
      if (!comment && (namesAll || (namesMost && !isSetApart(rows, i, span)))) {
        return i == 0 || isNames(row, i + 1 < rows.size() || rows.get(0).filled() == 1) ? i : -1;
      }
    }
    return -1;
  }

  /** Whether a row is of a title: an empty row follows the title, and then a full row of names. */
  private static boolean isSetApart(List<Row> rows, int index, int span) {
    for (int i = index + 1; i + 1 < rows.size(); i++) {
      Row row = rows.get(i);
      if (row.filled() >= span) {
        return row.line() > rows.get(i - 1).line() + 1
            && !row.holdsValues()
            && rows.get(i + 1).holdsValues()
            && i - index <= MAX_TITLE_ROWS;
      }
    }
    return false;
  }

  private static boolean isNames(Row row, boolean hasContext) {
    return hasContext
        && !row.holdsValues()
        && row.cells().stream().noneMatch(cell -> cell.contains(";") || cell.contains("\t"));
  }
}
