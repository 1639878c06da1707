package dev.sluice.host.format.table;

import dev.sluice.host.columns.TextColumn.Typing;
import dev.sluice.host.format.table.ColumnEvidence.Cell;
import dev.sluice.host.format.table.ColumnType.BadCell;
import dev.sluice.host.format.table.Dialect.Dates;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.codec.Scalars;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Numbers in a column of timestamps that would pass for seconds since 1970, and are not: a
 * spreadsheet's days, dates in digits alone, and counts of milliseconds or less.
 */
record CountedTimes(ColumnEvidence column, Sheet sheet) {
  /** Serial numbers from 1982 to 2064. As epoch seconds they would all be in one morning. */
  private static final int FIRST_LIKELY_SERIAL = 30_000;

  private static final int LAST_LIKELY_SERIAL = 60_000;

  /** From March 1900, before which spreadsheets disagree, to the year 9999. */
  private static final int FIRST_SERIAL = 61;

  private static final int LAST_SERIAL = 2_958_465;

  /** In each of these units, a count is taken if it is of a time from 1973 to 2286. */
  private static final List<String> FRACTIONS =
      List.of("milliseconds", "microseconds", "nanoseconds");

  private static final double FIRST_SECONDS = 1e8;
  private static final double LAST_SECONDS = 1e10;

  /** Returns what spells each number as a date, or null if they are seconds. */
  @Nullable Function<Number, String> reader(Supplier<List<String>> firstCells) {
    Cell first = column.first(kind -> kind.isNumber() || kind == CellKind.PADDED);
    Dates stated = sheet.dialect().dates().orElse(null);
    if (first == null) {
      return null;
    } else if (stated == Dates.SERIAL) {
      return CountedTimes::serial;
    } else if (CompactDates.fill(firstCells.get())) {
      return number -> compact(number, stated != null);
    } else if (column.most >= Timestamps.MAX_EPOCH_SECONDS) {
      return fractions(first);
    } else if (stated == null
        && column.count(kind -> kind != CellKind.EMPTY && !kind.isNumber()) == 0
        && column.least >= FIRST_LIKELY_SERIAL
        && column.most <= LAST_LIKELY_SERIAL) {
      throw sheet.error(
          first.line(),
          column.describe(first)
              + " is ambiguous: it may be a spreadsheet's serial date, or seconds;"
              + " set \"dates\" to serial or as-written");
    }
    return null;
  }

  /** Returns the number in a cell, even after a leading zero as in 01022024, or null. */
  static @Nullable Number count(String cell, Typing plain) {
    return plain.read(cell) instanceof Number number
        ? number
        : cell.startsWith("0") ? Scalars.decimal(cell) : null;
  }

  private static String serial(Number days) {
    if (days.doubleValue() < FIRST_SERIAL || days.doubleValue() > LAST_SERIAL) {
      throw new BadCell("is not a spreadsheet's serial date");
    }
    LocalDateTime time =
        LocalDateTime.of(1899, 12, 30, 0, 0).plusSeconds(Math.round(days.doubleValue() * 86_400));
    return Timestamps.format(time.toInstant(ZoneOffset.UTC));
  }

  private static String compact(Number number, boolean orderIsStated) {
    String digits = CompactDates.digits(number);
    String date = CompactDates.spelled(digits);
    if (date == null) {
      throw new BadCell("is no date, as the rest are; correct it, or set \"dates\" to as-written");
    } else if (!orderIsStated && !CompactDates.isCertain(digits)) {
      throw new BadCell(
          "is ambiguous: it may be a date, or seconds since 1970; set \"dates\" to "
              + (digits.length() == 8 ? "day-first or month-first" : "year-first")
              + " for a date, or to as-written for seconds");
    }
    return date;
  }

  private Function<Number, String> fractions(Cell first) {
    int unit = Math.min(FRACTIONS.size(), (int) Math.log10(column.most / FIRST_SECONDS) / 3);
    String name = FRACTIONS.get(unit - 1);
    sheet.warn(
        first.line(),
        "column \""
            + column.name
            + "\" is too large for seconds, so it is read as "
            + name
            + " since 1970; to keep the numbers, set \"dates\" to as-written");
    return count -> {
      BigDecimal seconds = new BigDecimal(count.toString()).movePointLeft(3 * unit);
      if (seconds.doubleValue() < FIRST_SECONDS || seconds.doubleValue() >= LAST_SECONDS) {
        throw new BadCell(
            "is not a likely count of " + name + "; correct it, or set \"dates\" to as-written");
      }
      return Timestamps.of(seconds).orElseThrow().toString();
    };
  }
}
