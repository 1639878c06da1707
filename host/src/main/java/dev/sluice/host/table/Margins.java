package dev.sluice.host.table;

import dev.sluice.host.text.Excerpts;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Recognises the rows at a table's edges that are not data: units below the header, and totals. */
final class Margins {
  private static final int SAMPLE_ROWS = 20;
  private static final int MAX_PLACEHOLDER_LENGTH = 8;

  /** A spreadsheet adds up exact values, and shows them rounded. */
  private static final double TOLERANCE = 0.01;

  private static final Set<String> PLACEHOLDERS =
      Set.of("n/a", "na", "nan", "null", "none", "unknown", "-", "--", "?", "#n/a", "#div/0!");

  private static final Set<String> TOTALS =
      Set.of("total", "totals", "grand total", "sum", "summe", "gesamt", "totale", "totaal");

  private final List<Column> columns;
  private final int rows;
  private final Sheet sheet;

  Margins(List<Column> columns, int rows, Sheet sheet) {
    this.columns = columns;
    this.rows = rows;
    this.sheet = sheet;
  }

  /** Whether a cell stands for a value that is not there. */
  static boolean isPlaceholder(String cell) {
    return cell.length() <= MAX_PLACEHOLDER_LENGTH
        && PLACEHOLDERS.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** Objects to a first row that has words in every column of values. */
  void checkFirstRow(int line) {
    int worded = 0;
    boolean onlyPlaceholders = true;
    Object example = null;
    for (Column column : columns) {
      Object cell = column.cells.get(0);
      if (holdsValues(column, 1, Math.min(rows, SAMPLE_ROWS))) {
        if (isValue(cell)) {
          return;
        } else if (cell instanceof String text) {
          worded++;
          onlyPlaceholders &= isPlaceholder(text);
          example = example == null ? cell : example;
        }
      }
    }
    // A row that starts with a name, and has no figures yet, is data.
    if (worded == 0 || (onlyPlaceholders && columns.get(0).cells.get(0) != null)) {
      return;
    }
    Dialect dialect = sheet.dialect();
    String problem =
        "this row has "
            + Excerpts.of(example)
            + " where the others have numbers or dates, so it may hold units or a second header;"
            + " set "
            + dialect.setting("data-line", line + 1)
            + " to skip it, "
            + dialect.setting("header-line", line)
            + " if it is the header, or "
            + dialect.setting("data-line", line)
            + " if it is data";
    if (worded > 1) {
      throw sheet.error(line, problem);
    }
    sheet.warn(line, problem);
  }

  /** Returns whether the last row is a total or a note, having warned of it. */
  boolean endsWithFooter(int line) {
    int last = rows - 1;
    List<Column> filled = columns.stream().filter(c -> c.cells.get(last) != null).toList();
    if (last == 0 || filled.isEmpty() || isValue(filled.get(0).cells.get(last))) {
      return false;
    }
    Column labelled = filled.get(0);
    String label = String.valueOf(labelled.cells.get(last));
    boolean total = TOTALS.contains(label.toLowerCase(Locale.ROOT).replace(":", "").strip());
    boolean amongValues = holdsValues(labelled, Math.max(0, last - SAMPLE_ROWS), last);
    boolean note = filled.size() == 1 && columns.size() > 1 && !isPlaceholder(label);
    boolean adds = (total || amongValues) && filled.stream().anyMatch(this::endsWithItsSum);
    boolean footer = amongValues ? total || note || (adds && last > 1) : adds;
    Dialect dialect = sheet.dialect();
    if (footer || total) {
      sheet.warn(
          line,
          "the last row, "
              + Excerpts.of(label)
              + (footer
                  ? ", is left out as a total or a note; set "
                  : ", is kept as data, since it is not the sum of the others; set ")
              + dialect.setting("footer-lines", 1)
              + " to leave it out, or "
              + dialect.setting("footer-lines", 0)
              + " to keep it");
    }
    return footer;
  }

  private boolean endsWithItsSum(Column column) {
    return endsWithItsSum(column, '.') || endsWithItsSum(column, ',');
  }

  private boolean endsWithItsSum(Column column, char decimal) {
    double sum = 0;
    for (int row = 0; row < rows - 1; row++) {
      sum += number(column.cells.get(row), decimal);
    }
    double stated = number(column.cells.get(rows - 1), decimal);
    return stated != 0 && Math.abs(sum - stated) <= TOLERANCE * Math.abs(stated);
  }

  private static double number(@Nullable Object cell, char decimal) {
    Object value = cell instanceof String text ? Numeral.parse(text, decimal) : cell;
    return value instanceof Number number ? number.doubleValue() : 0;
  }

  private static boolean holdsValues(Column column, int from, int to) {
    boolean any = false;
    for (Object cell : column.cells.subList(from, to)) {
      if (isValue(cell)) {
        any = true;
      } else if (cell instanceof String text && !isPlaceholder(text)) {
        return false;
      }
    }
    return any;
  }

  private static boolean isValue(@Nullable Object cell) {
    return cell instanceof Number || (cell instanceof String text && Column.looksLikeValue(text));
  }
}
