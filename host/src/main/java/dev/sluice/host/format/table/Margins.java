package dev.sluice.host.format.table;

import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Looks at a table's first rows for what is not data: units, a second header, or no table at all.
 */
final class Margins {
  private static final int SAMPLE_ROWS = 20;
  private static final int MAX_TITLE_ROWS = 50;
  private static final int SENTENCE_WORDS = 3;

  private final Header header;
  private final long headerLine;
  private final List<TableRow> rows;
  private final Sheet sheet;
  private final Dialect dialect;

  Margins(Header header, List<TableRow> firstRows, Sheet sheet) {
    this.header = header;
    this.headerLine = header.layout().headerLine();
    this.rows = firstRows;
    this.sheet = sheet;
    this.dialect = sheet.dialect();
  }

  /**
   * Returns the first row if it holds units, having warned of that. Objects to what else is amiss.
   */
  @Nullable TableRow check() {
    if (rows.isEmpty()) {
      return null;
    } else if (dialect.headerLine().isEmpty() && dialect.separator().isEmpty() && isRunningText()) {
      throw sheet.error(
          headerLine,
          "this is not CSV, but lines of text such as "
              + Excerpts.of(
                  String.join(String.valueOf(header.layout().separator()), header.cells()))
              + "; if it is a table, set \"separator\" or \"header-line: "
              + headerLine
              + "\"");
    } else if (rows.get(0).width() == 1 && dialect.separator().isEmpty()) {
      checkIsOneColumn();
    }
    if (dialect.dataLine().isPresent()) {
      return null;
    } else if (dialect.headerLine().isEmpty()) {
      checkForLaterHeader();
    }
    return checkFirstRow();
  }

  private @Nullable TableRow checkFirstRow() {
    TableRow first = rows.get(0);
    List<String> words = wordsAboveValues(0);
    // A row that starts with a name, and has no figures yet, is data.
    if (words.stream().allMatch(word -> CellKind.of(word) == CellKind.PLACEHOLDER)
        && (words.isEmpty() || first.kind(0) != CellKind.EMPTY)) {
      return null;
    }
    String skip = "set \"data-line: " + (first.line() + 1) + "\"";
    String keep = "\"data-line: " + first.line() + "\" if it is data";
    long units = Arrays.stream(first.filled()).mapToObj(first::text).filter(Units::isUnit).count();
    if (units * 2 > first.filled().length && words.stream().anyMatch(Units::isUnit)) {
      sheet.warn(
          first.line(),
          "this row is skipped, since it holds units; " + skip + " to say so, or " + keep);
      return first;
    }
    String asHeader = "\"header-line: " + first.line() + "\"";
    object(
        first,
        words,
        "hold units or a second header; "
            + skip
            + " to skip it, "
            + asHeader
            + " if it is the header, or "
            + keep);
    return null;
  }

  /** Objects to a later row of names, which lines such as "Station,Paris" above it would hide. */
  private void checkForLaterHeader() {
    for (int i = 1; i < Math.min(rows.size() - 1, MAX_TITLE_ROWS); i++) {
      int index = i;
      TableRow row = rows.get(i);
      List<String> words = isNames(row) ? wordsAboveValues(i) : List.of();
      // A word amid the values of a column is no sign, unless an empty row comes before it.
      if (!words.isEmpty()
          && (row.line() > rows.get(i - 1).line() + 1
              || IntStream.range(0, row.width())
                  .anyMatch(column -> valuesStartBelow(column, index)))) {
        object(
            row,
            words,
            "be the header, below a title; set \"header-line: "
                + row.line()
                + "\" if it is, or \"header-line: "
                + headerLine
                + "\" if it is data");
        return;
      }
    }
  }

  /** A log or prose has no column of values, and starts with a line like any other. */
  private boolean isRunningText() {
    List<TableRow> sample = rows.subList(0, Math.min(rows.size(), SAMPLE_ROWS));
    List<String> names = header.names();
    if (IntStream.range(0, names.size()).anyMatch(column -> TableRow.holdValues(sample, column))) {
      return false;
    }
    int last = names.size() - 1;
    boolean isLine =
        (last == 0 && isSentence(names.get(0)))
            || (isSentence(names.get(last)) && names.get(last).matches(".*[.!]"))
            || String.join(" ", names).matches("(?s).*\\d\\d:\\d\\d:\\d\\d.*");
    return isLine
        && (last > 0
            || sample.stream().filter(row -> isSentence(row.text(0))).count() * 2 > sample.size());
  }

  /** Objects to one column that is several, and warns of one whose name is unlike a name. */
  private void checkIsOneColumn() {
    String name = header.names().get(0);
    String cell = rows.get(0).text(0);
    long values = rows.stream().filter(row -> row.kind(0).isValue()).count();
    for (String separator : List.of(",", ";", "\t", "\\|", " +")) {
      String[] parts = cell.split(separator, -1);
      if (parts.length > 1
          && parts.length == name.split(separator, -1).length
          && !CellKind.of(cell).isValue()
          && Arrays.stream(parts).anyMatch(part -> CellKind.of(part).isValue())) {
        throw sheet.error(
            headerLine,
            "there is only one column, "
                + Excerpts.of(name)
                + ", which looks like several;"
                + " remove any quotes around whole lines, or set \"separator\"");
      }
    }
    boolean isName =
        name.chars().noneMatch(c -> " :={}<>#!".indexOf(c) >= 0) && !name.endsWith(".");
    if (dialect.headerLine().isEmpty() && !isName && values * 2 < rows.size()) {
      sheet.warn(
          headerLine,
          "this is read as a table with the one column "
              + Excerpts.of(name)
              + "; if it is one, set \"header-line: "
              + headerLine
              + "\"");
    }
  }

  private static boolean isSentence(String text) {
    return text.split(" +", SENTENCE_WORDS).length == SENTENCE_WORDS
        && !CellKind.of(text).isValue();
  }

  /** Returns a row's words in the columns that have values below it; none if it has a value too. */
  private List<String> wordsAboveValues(int index) {
    TableRow row = rows.get(index);
    List<String> words = new ArrayList<>();
    for (int column : row.filled()) {
      if (hasValuesBelow(column, index)) {
        if (row.kind(column).isValue()) {
          return List.of();
        }
        words.add(row.text(column));
      }
    }
    return words;
  }

  private boolean isNames(TableRow row) {
    Set<String> names = new HashSet<>();
    for (int column = 0; column < row.width(); column++) {
      if (!header.names().get(column).isEmpty()
          && !(row.kind(column).isText() && names.add(row.text(column)))) {
        return false;
      }
    }
    return true;
  }

  private boolean hasValuesBelow(int column, int index) {
    return TableRow.holdValues(
        rows.subList(index + 1, Math.min(rows.size(), index + SAMPLE_ROWS)), column);
  }

  private boolean valuesStartBelow(int column, int index) {
    String name = rows.get(index).text(column);
    return hasValuesBelow(column, index)
        && rows.subList(0, index).stream()
            .anyMatch(above -> above.kind(column).isText() && !above.text(column).equals(name));
  }

  /** One column alone is too little to stop for. */
  private void object(TableRow row, List<String> words, String mayDo) {
    String problem =
        "this row has "
            + Excerpts.of(words.get(0))
            + " where the rows below have numbers or dates, so it may "
            + mayDo;
    if (words.size() > 1) {
      throw sheet.error(row.line(), problem);
    }
    sheet.warn(row.line(), problem);
  }
}
