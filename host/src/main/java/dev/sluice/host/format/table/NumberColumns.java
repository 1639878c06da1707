package dev.sluice.host.format.table;

import dev.sluice.host.columns.Column.Kind;
import dev.sluice.host.columns.TextColumn.Typing;
import dev.sluice.host.format.table.ColumnEvidence.Cell;
import dev.sluice.host.format.table.ColumnEvidence.Sign;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a column holds numbers, and with which decimal mark.
 *
 * <p>1,5 and 1.234,5 can be read in only one way, and so show the mark. 1,234 and 1.234 cannot:
 * they follow their column or, failing that, the other columns, unless the separator speaks against
 * it. In a column that is mostly words only plain decimals are numbers, and in one of ids or
 * versions none is.
 */
final class NumberColumns {
  /** Ids of one length that are shorter than this could be so by chance. */
  private static final int MIN_ID_WIDTH = 5;

  /** One cell such as 2.9.1 or 007 among more numbers than this is a slip of the fingers. */
  private static final int NUMBERS_PER_SLIP = 10;

  private static final int ONE_OR_TWO_PLACES = 0b110;

  final List<ColumnEvidence> columns;
  private final char separator;
  private final Sheet sheet;

  /** Whether any column of numbers shows a decimal point, and any a decimal comma. */
  private final boolean points;

  private final boolean commas;

  /** Judges by the evidence as it stands. */
  NumberColumns(List<ColumnEvidence> columns, char separator, Sheet sheet) {
    this.columns = columns;
    this.separator = separator;
    this.sheet = sheet;
    this.points = anyShows(CellKind.POINT);
    this.commas = anyShows(CellKind.COMMA);
  }

  Typing typing(ColumnEvidence column, boolean isTimestamp, @Nullable String ifEmpty) {
    if (column.count(CellKind::isNumber) == 0 || (!isTimestamp && holdsIds(column))) {
      return new Typing(Typing.NO_NUMBERS, Typing.AS_TEXT, ifEmpty, Kind.ANY);
    }
    Character stated = sheet.dialect().decimal().orElse(null);
    if (stated == null && !isNumeric(column)) {
      Cell comma = column.first(CellKind.COMMA);
      if (comma != null && separator != ',') {
        sheet.warn(
            comma.line(),
            column.describe(comma)
                + " is left as text, like most of its column;"
                + " if it is a number, set \"decimal: comma\"");
      }
      return new Typing('.', Typing.AS_TEXT, ifEmpty, Kind.ANY);
    }
    char decimal = stated != null ? stated : decimalMark(column);
    if (stated == null && decimal == '.') {
      warnOfVersions(column);
    }
    CellKind foreign = decimal == '.' ? CellKind.COMMA : CellKind.POINT;
    long others =
        column.count(
            kind -> kind == CellKind.EMPTY ? ifEmpty != null : !kind.isNumber() || kind == foreign);
    return new Typing(
        decimal,
        cell -> Objects.requireNonNullElse(Numeral.parse(cell, decimal), cell),
        ifEmpty,
        others == 0 ? Kind.NUMBERS : Kind.ANY);
  }

  private boolean anyShows(CellKind mark) {
    for (ColumnEvidence column : columns) {
      if (column.count(mark) > 0 && isNumeric(column) && !holdsIds(column)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isNumeric(ColumnEvidence column) {
    long numbers = column.count(CellKind::isNumber);
    return numbers > 0 && numbers >= column.count(kind -> kind.isText() || kind.isTime());
  }

  /** Whether the cells that look like numbers have the form of the ids or versions around them. */
  private static boolean holdsIds(ColumnEvidence column) {
    long numbers = column.count(CellKind::isNumber);
    long words = column.count(CellKind.WORD);
    long codes = column.count(CellKind.CODE);
    long versions =
        column.count(CellKind.VERSION)
            + (column.first(Sign.SHORT_YEAR_OR_VERSION) == null
                ? 0
                : column.count(CellKind.WRITTEN_DATE));
    if (column.least < 0) {
      return false;
    } else if (versions > 0 && versions >= words && versions * NUMBERS_PER_SLIP >= numbers) {
      return column.count(CellKind.COMMA) + column.count(CellKind.COMMA_OR_THOUSANDS) == 0;
    }
    long exponents = column.count(CellKind.BARE_EXPONENT);
    long whole = column.count(CellKind.WHOLE);
    long padded = column.count(CellKind.PADDED);
    boolean oneWidth = column.width >= MIN_ID_WIDTH;
    return numbers == whole + exponents
        && ((padded > 0 && (column.width > 0 || padded * NUMBERS_PER_SLIP >= numbers))
            || (codes > 0 && (oneWidth || (codes > numbers && codes >= words)))
            || (oneWidth && exponents > 0 && whole + words > 0));
  }

  /** A program writes 2.9 and 2.1, or 2.90 and 2.10. */
  private void warnOfVersions(ColumnEvidence column) {
    Cell padded = column.first(Sign.TRAILING_ZERO);
    if (padded != null
        && (column.places | 1) == (ONE_OR_TWO_PLACES | 1)
        && column.least >= 1
        && column.most < 100) {
      sheet.warn(
          padded.line(),
          column.describe(padded)
              + " is read as "
              + Numeral.parse(padded.text(), '.')
              + "; if these are versions, list the column in \"text-columns\","
              + " or else set \"decimal: point\"");
    }
  }

  private char decimalMark(ColumnEvidence column) {
    Cell point = column.first(CellKind.POINT);
    Cell comma = column.first(CellKind.COMMA);
    Cell doubtful =
        column.first(
            kind -> kind == CellKind.POINT_OR_THOUSANDS || kind == CellKind.COMMA_OR_THOUSANDS);
    if (point != null && comma != null) {
      throw sheet.error(
          Math.max(comma.line(), point.line()),
          "%s has a decimal comma on line %s, but line %s has a decimal point; %s"
              .formatted(column.describe(comma), comma.line(), point.line(), fix(column)));
    } else if (comma != null) {
      if (separator == ',') {
        warnOfReading(column, comma, ',');
      }
      return ',';
    }
    return point != null || doubtful == null ? '.' : markOfOtherColumns(column, doubtful);
  }

  private char markOfOtherColumns(ColumnEvidence column, Cell doubtful) {
    boolean doubtfulComma = column.count(CellKind.COMMA_OR_THOUSANDS) > 0;
    if (points && !commas && !(doubtfulComma && separator == ';')) {
      return '.';
    } else if (commas && !points && (doubtfulComma || separator != ',')) {
      return ',';
    } else if (!commas && !doubtfulComma && separator != ';') {
      if (separator != ',' && columns.size() > 1) {
        warnOfReading(column, doubtful, '.');
      }
      return '.';
    }
    throw sheet.error(
        doubtful.line(),
        column.describe(doubtful)
            + " is ambiguous: with a decimal point it is "
            + Numeral.parse(doubtful.text(), '.')
            + ", and with a decimal comma "
            + Numeral.parse(doubtful.text(), ',')
            + "; "
            + fix(column));
  }

  private void warnOfReading(ColumnEvidence column, Cell cell, char decimal) {
    sheet.warn(
        cell.line(),
        column.describe(cell)
            + " is read as "
            + Numeral.parse(cell.text(), decimal)
            + "; to settle it, "
            + fix(column));
  }

  private static String fix(ColumnEvidence column) {
    return "set \"decimal: point\" or \"decimal: comma\", or list \""
        + column.name
        + "\" in \"text-columns\"";
  }
}
