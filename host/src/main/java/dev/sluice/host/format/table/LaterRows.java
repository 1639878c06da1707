package dev.sluice.host.format.table;

import dev.sluice.SluiceError;
import dev.sluice.host.format.table.ColumnEvidence.Cell;
import dev.sluice.host.format.table.ColumnType.BadCell;
import dev.sluice.host.format.table.SummaryRows.Finding;
import dev.sluice.host.text.Excerpts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds a stream to the values that a file with the same text would give. The survey goes on as
 * rows arrive, and a column's type may follow it, but not if a row already handed out would read
 * otherwise.
 */
record LaterRows(Survey survey, ColumnTypes types, Sheet sheet) {
  /** Weighs a block, and brings the type of each field up to date with it. */
  void follow(CellBlock block, Map<String, Integer> columns, List<ColumnType> current) {
    int from = 0;
    while (from < block.size && block.lines[from] <= survey.lastLine) {
      from++;
    }
    if (from == block.size) {
      return;
    }
    List<ColumnEvidence> before = survey.columns.stream().map(ColumnEvidence::new).toList();
    survey.add(block, from);
    NumberColumns numbers = types.judge(survey.columns);
    int index = 0;
    for (Map.Entry<String, Integer> field : columns.entrySet()) {
      int column = field.getValue();
      ColumnType old = current.get(index);
      ColumnType updated = types.of(numbers, column, field.getKey());
      List<Cell> passed = before.get(column).examples();
      if (changed(passed, old, updated) != null) {
        throw contradiction(block, from, before, field, old, passed);
      }
      current.set(index++, updated);
    }
  }

  /** Objects at the end to a total, which a file would have been read without. */
  void finish() {
    for (Finding found :
        survey.summaries == null ? List.<Finding>of() : survey.summaries.finish()) {
      if (found.isSure() || sheet.dialect().totals().isPresent()) {
        throw sheet.error(
            found.lines()[0],
            found.what()
                + ", but a stream has passed it on as data by now; read a file, or set "
                + (found.isFooter() ? "\"footer-lines: " + found.lines().length + "\" or " : "")
                + "\"totals: keep\"");
      }
      sheet.warn(found.lines()[0], found.what() + ", but is kept as data; " + found.advice());
    }
  }

  /** Weighs the block again a row at a time, to find the one that tipped the scale. */
  private SluiceError contradiction(
      CellBlock block,
      int from,
      List<ColumnEvidence> evidence,
      Map.Entry<String, Integer> field,
      ColumnType old,
      List<Cell> passed) {
    int column = field.getValue();
    double[] figures = new double[block.size];
    int row = from - 1;
    Cell changed = null;
    while (changed == null) {
      row++;
      for (int each = 0; each < evidence.size(); each++) {
        evidence.get(each).add(block, each, row, row + 1, figures);
      }
      changed = changed(passed, old, types.of(types.judge(evidence), column, field.getKey()));
    }
    return sheet.error(
        block.lines[row],
        evidence.get(column).describe(new Cell(block.lines[row], block.text(column, row)))
            + " contradicts the first rows, by which %s on line %s was read as %s"
                .formatted(
                    Excerpts.of(changed.text()), changed.line(), Excerpts.of(value(changed, old)))
            + "; read a file, or set \"text-columns\", \"decimal\" or \"dates\"");
  }

  private static @Nullable Cell changed(List<Cell> passed, ColumnType old, ColumnType updated) {
    for (Cell cell : passed) {
      if (!Objects.equals(value(cell, old), value(cell, updated))) {
        return cell;
      }
    }
    return null;
  }

  private static @Nullable Object value(Cell cell, ColumnType type) {
    try {
      return type.typing().read(cell.text());
    } catch (BadCell e) {
      return e.getMessage();
    }
  }
}
