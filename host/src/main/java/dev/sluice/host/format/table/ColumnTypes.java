package dev.sluice.host.format.table;

import dev.sluice.host.columns.Column.Kind;
import dev.sluice.host.columns.TextColumn.Typing;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides how each column of one table is read. */
record ColumnTypes(
    Header header,
    Set<Integer> textColumns,
    @Nullable TableRow units,
    List<TableRow> firstRows,
    @Nullable String ifEmpty,
    Sheet sheet) {
  NumberColumns judge(List<ColumnEvidence> evidence) {
    return new NumberColumns(evidence, header.layout().separator(), sheet);
  }

  /** Takes the name that the column will have, since a {@code timestamp} is known to be a time. */
  ColumnType of(NumberColumns numbers, int column, String field) {
    if (textColumns.contains(column)) {
      return new ColumnType(new Typing(Typing.NO_NUMBERS, Typing.AS_TEXT, ifEmpty, Kind.ANY));
    }
    ColumnEvidence own = numbers.columns.get(column);
    String unit = units == null ? "" : units.text(column);
    boolean isTimestamp = field.equalsIgnoreCase("timestamp");
    Typing plain = numbers.typing(own, isTimestamp, ifEmpty);
    Supplier<List<String>> firstCells =
        () -> firstRows.stream().map(row -> row.text(column)).toList();
    ColumnType type =
        new DateColumns(own, unit, isTimestamp, header.layout().headerLine(), sheet)
            .type(plain, firstCells);
    if ((isTimestamp || field.equals("duration"))
        && !type.mayRefuse()
        && own.count(CellKind::isNumber) > 0) {
      warnIfNotSeconds(own.name, unit, field);
    }
    return type;
  }

  private void warnIfNotSeconds(String name, String unit, String field) {
    if (name.equals(field) && unit.isEmpty()) {
      return;
    }
    String other = Units.otherThanSeconds(unit.isEmpty() ? name : unit);
    if (other != null) {
      sheet.warn(
          header.layout().headerLine(),
          "column \""
              + name
              + "\" is in "
              + other
              + ", but \""
              + field
              + "\" counts seconds; give it another name, and convert it with a Formula");
    }
  }
}
