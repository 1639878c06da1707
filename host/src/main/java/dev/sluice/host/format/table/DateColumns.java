package dev.sluice.host.format.table;

import dev.sluice.SluiceError;
import dev.sluice.host.columns.Column.Kind;
import dev.sluice.host.columns.TextColumn.Typing;
import dev.sluice.host.format.table.ColumnEvidence.Cell;
import dev.sluice.host.format.table.ColumnEvidence.Sign;
import dev.sluice.host.format.table.Dialect.Dates;
import dev.sluice.host.text.Timestamps;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a column holds dates, and reads them as ISO 8601 in the one order of day and
 * month that fits them all.
 *
 * @param unit what a row of units says under the column's name, if anything
 */
record DateColumns(
    ColumnEvidence column, String unit, boolean isTimestamp, long headerLine, Sheet sheet) {
  /** Returns the column's type, given how it would be read if it had no dates. */
  ColumnType type(Typing plain, Supplier<List<String>> firstCells) {
    Dates stated = sheet.dialect().dates().orElse(null);
    if (stated == Dates.AS_WRITTEN || !(isTimestamp || holdsOnlyDates())) {
      return new ColumnType(plain);
    }
    Function<Number, String> numbers =
        isTimestamp ? new CountedTimes(column, sheet).reader(firstCells) : null;
    Dates order = order();
    boolean local = column.count(CellKind.LOCAL_TIME) > 0 || column.first(Sign.LOCAL_DATE) != null;
    ZoneId zone =
        local || numbers != null
            ? TimeZones.of(column, unit, isTimestamp, headerLine, sheet)
            : null;
    if (isTimestamp) {
      warnOfText(numbers != null);
    }
    if (numbers == null
        && zone == null
        && column.count(CellKind.WRITTEN_DATE) == 0
        && column.first(Sign.SPACED_TIME) == null) {
      return new ColumnType(plain);
    }
    // The reader outlives the evidence, and is used on other threads.
    boolean evenDays = isTimestamp;
    Function<String, Object> reader =
        cell -> {
          Number count = numbers == null ? null : CountedTimes.count(cell, plain);
          String spelled = count == null || numbers == null ? cell : numbers.apply(count);
          // A spreadsheet's days are in local time.
          boolean serial = count != null && stated == Dates.SERIAL && zone != null;
          String iso = iso(serial ? spelled.replace("Z", "") : spelled, order);
          if (iso == null) {
            return plain.others().apply(cell);
          }
          return zone == null || (!evenDays && iso.indexOf('T') < 0)
              ? iso
              : TimeZones.inUtc(iso, zone);
        };
    char decimal = numbers == null ? plain.decimal() : Typing.NO_NUMBERS;
    boolean clocksChange = zone != null && !zone.getRules().isFixedOffset();
    return new ColumnType(
        new Typing(decimal, reader, plain.ifEmpty(), Kind.ANY), numbers != null || clocksChange);
  }

  /** Returns a cell in ISO 8601, or null if it is no date. */
  private static @Nullable String iso(String cell, Dates order) {
    if (Timestamps.startsWithDate(cell)) {
      if (cell.length() == 10 || cell.charAt(10) != ' ') {
        return cell;
      } else if (cell.length() > 13 && cell.charAt(13) == ':' && cell.indexOf(' ', 11) < 0) {
        return cell.replace(' ', 'T');
      }
    }
    WrittenDate date = WrittenDate.parse(cell);
    return date == null ? null : date.iso(order);
  }

  private boolean holdsOnlyDates() {
    return column.count(CellKind::isTime) > 0
        && column.count(kind -> kind.isText() && kind != CellKind.BROKEN_TIME) == 0
        && column.first(Sign.SHORT_YEAR_OR_VERSION) == null;
  }

  private Dates order() {
    Cell shortYear =
        column.first(
            column.first(Sign.SHORT_YEAR) != null ? Sign.SHORT_YEAR : Sign.SHORT_YEAR_OR_VERSION);
    Cell impossible = column.first(Sign.IMPOSSIBLE_DATE);
    Cell doubtful = column.first(Sign.TWO_WAY_DATE);
    String fix = "set \"dates\" to day-first";
    if (shortYear != null) {
      throw error(shortYear, "has a year of two digits; " + fix + ", month-first or year-first");
    } else if (impossible != null) {
      throw error(
          impossible,
          "is no date, with day and month in the order that holds for the rest;"
              + " correct it, or set \"dates: as-written\"");
    } else if (column.orders.size() > 1 && doubtful != null) {
      throw error(
          doubtful,
          "is ambiguous: the date may start with the day or the month; " + fix + " or month-first");
    }
    return column.orders.iterator().next();
  }

  private void warnOfText(boolean readsDigits) {
    Cell text = column.first(kind -> kind.isText() && !(readsDigits && kind == CellKind.PADDED));
    if (text != null && Timestamps.of(text.text()).isEmpty()) {
      sheet.warn(
          text.line(),
          column.describe(text)
              + " is not a date that Sluice knows, and stays text; write it as 2024-01-31 14:30,"
              + " with any zone as an offset such as +01:00, or set \"dates: as-written\"");
    }
  }

  private SluiceError error(Cell cell, String problem) {
    return sheet.error(cell.line(), column.describe(cell) + " " + problem);
  }
}
