package dev.sluice.host.format.table;

import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.codec.CsvLexer;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The row of names.
 *
 * @param cells as they are written, the empty ones included
 * @param positions where in a record each column's cell is
 */
@SuppressWarnings("ArrayRecordComponent") // It is read for every cell.
record Header(Layout layout, List<String> cells, List<String> names, int[] positions) {
  static final int MAX_COLUMNS = 100_000;

  static Header read(byte[] opening, Sheet sheet) {
    OtherFormats.refuse(opening, sheet);
    Layout layout = Layout.detect(opening, sheet);
    long line = layout.headerLine();
    CsvLexer record = new CsvLexer(opening, layout.separator(), true);
    record.skipTo(line);
    if (!record.next() || record.problem() != null) {
      throw sheet.error(line, "in the header, " + record.problem());
    } else if (record.size() > MAX_COLUMNS) {
      throw sheet.error(line, "there are more than " + MAX_COLUMNS + " columns");
    }
    List<String> cells = record.cells();
    List<String> written = cells.stream().map(String::strip).toList();
    boolean values =
        written.stream().allMatch(name -> CellKind.of(name).isValue())
            || Timestamps.parse(written.get(0)).isPresent();
    if (values && sheet.dialect().headerLine().isEmpty()) {
      throw sheet.error(
          line,
          "this row holds values, not names; add a header, or set \"header-line: "
              + line
              + "\" if it is one");
    }
    // As in IF, a first column of row labels needs no name.
    int[] positions =
        IntStream.range(0, cells.size()).filter(i -> i == 0 || !written.get(i).isEmpty()).toArray();
    Set<String> names = new LinkedHashSet<>();
    for (int position : positions) {
      if (!names.add(written.get(position))) {
        throw sheet.error(
            line, "the header names \"" + written.get(position) + "\" twice; rename one");
      }
    }
    return new Header(layout, cells, List.copyOf(names), positions);
  }

  /** Returns the columns that the user wants as they are written. */
  Set<Integer> textColumns(Sheet sheet) {
    Set<Integer> found = new HashSet<>();
    for (String name : sheet.dialect().textColumns()) {
      int column = ColumnNames.find(name, names);
      if (column < 0) {
        throw sheet.error(
            layout.headerLine(),
            "\"text-columns\" lists \""
                + name
                + "\", which is not in the header"
                + Names.hint(name, names));
      }
      found.add(column);
    }
    return found;
  }

  /** Returns what is wrong with a record under this header. */
  @Nullable String misfit(CsvLexer record) {
    if (record.problem() != null
        || (record.size() == positions.length && record.size() == cells.size())) {
      return record.problem();
    } else if (record.size() <= positions[positions.length - 1]) {
      return wrongWidth(record, "add the missing separators");
    }
    int next = 0;
    for (int i = 0; i < record.size(); i++) {
      if (next < positions.length && positions[next] == i) {
        next++;
      } else if (record.end(i) > record.start(i)) {
        return i >= cells.size()
            ? wrongWidth(
                record, "put quotes around a cell that holds the separator or a decimal comma")
            : Excerpts.of(record.cells().get(i))
                + " is in column "
                + (i + 1)
                + ", which has no name on line "
                + layout.headerLine()
                + "; name it, or set \"header-line\"";
      }
    }
    return null;
  }

  private String wrongWidth(CsvLexer record, String fix) {
    String separator = Excerpts.of(String.valueOf(layout.separator()));
    return "this row has %s, but the header on line %s has %s (separated by %s); "
            .formatted(
                Excerpts.count(record.size(), "cell"), layout.headerLine(), cells.size(), separator)
        + fix
        + ", or set \"separator\", \"header-line\" or \"footer-lines\"";
  }
}
