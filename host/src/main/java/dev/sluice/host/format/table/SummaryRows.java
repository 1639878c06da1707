package dev.sluice.host.format.table;

import dev.sluice.host.text.Excerpts;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows that are not data but sum it up, in one pass: a total or an average at either end,
 * the notes around it, and subtotals below or above their groups. See {@link Resemblance}.
 */
final class SummaryRows {
  private static final int TAIL_ROWS = 20;

  /** The most rows that are passed over at once, a column at a time. */
  private static final int STRIDE_ROWS = 256;

  /** What a subtotal needs to be believed for now, and to start the next group. */
  private static final double PLAUSIBLE = 1;

  /**
   * Rows that seem to be no data.
   *
   * @param what what they are, for a message
   * @param isSure whether they are to be left out unless the user says otherwise
   * @param isFooter whether they end the table
   */
  @SuppressWarnings("ArrayRecordComponent") // There may be a subtotal for every few rows.
  record Finding(long[] lines, String what, boolean isSure, boolean isFooter) {
    String advice() {
      return isFooter
          ? footerAdvice(lines.length)
          : "set \"totals: skip\" to leave it out, or \"totals: keep\" to keep it";
    }
  }

  /** Rows that each add up one group. */
  private final class Chain {
    final Sums sums = new Sums(headingFigures.length);
    final LongStream.Builder lines = LongStream.builder();
    @Nullable TableRow first;
    @Nullable TableRow firstSure;
    double score;
    long size;
    long marked;
    boolean mayBeLeftOut;
    long lastLineCovered;

    void add(TableRow row, Resemblance found, long upToLine) {
      lines.add(row.line());
      sums.add(row, decimal);
      first = first == null ? row : first;
      boolean sure =
          found.shape() > 0
              && found.score() >= Resemblance.SURE
              && (found.arithmetic() >= PLAUSIBLE || Resemblance.isCalledTotal(row));
      firstSure = firstSure == null && sure ? row : firstSure;
      score += found.score();
      size++;
      marked += found.shape() > 0 ? 1 : 0;
      mayBeLeftOut |= found.mayBeLeftOut() || found.arithmetic() >= Resemblance.LIKELY;
      lastLineCovered = upToLine;
    }
  }

  private final char decimal;
  private final Sheet sheet;
  private final Sums all;
  private final Chain below;
  private final Chain above;
  private final ArrayDeque<TableRow> tail = new ArrayDeque<>();
  private @Nullable TableRow firstRow;
  private @Nullable TableRow secondRow;

  /** The sums of all rows up to the last subtotal, and of the data up to the last sum of those. */
  private Sums atSubtotal;

  private Sums atSection;

  /** The row that may be the total of those that follow it, and the sums up to it. */
  private @Nullable TableRow heading;

  private Sums atHeading;
  private final double[] headingFigures;

  SummaryRows(int columns, char decimal, Sheet sheet) {
    this.decimal = decimal;
    this.sheet = sheet;
    all = new Sums(columns);
    atSubtotal = new Sums(columns);
    atSection = new Sums(columns);
    atHeading = new Sums(columns);
    headingFigures = new double[columns];
    below = new Chain();
    above = new Chain();
  }

  /** Takes the next rows, and their numbers by column. */
  void add(CellBlock block, int from, double[][] figures) {
    for (int row = from; row < block.size; ) {
      int stride = Math.min(block.size, row + STRIDE_ROWS);
      if (heading != null && secondRow != null && !followsSubtotal(block, row, from)) {
        int close = stride;
        for (int column = 0; column < figures.length; column++) {
          close = firstClose(figures[column], column, row, close);
        }
        for (int column = 0; column < figures.length; column++) {
          all.add(column, figures[column], row, close);
        }
        row = close;
      }
      if (row < stride) {
        examine(
            new TableRow(block, row), row > from ? new TableRow(block, row - 1) : tail.peekLast());
        row++;
      }
    }
    for (int row = Math.max(from, block.size - TAIL_ROWS - 1); row < block.size; row++) {
      tail.add(new TableRow(block, row));
      if (tail.size() > TAIL_ROWS + 1) {
        tail.remove();
      }
    }
  }

  /** Returns what was found, once all rows are in. Warns of a total that does not add up. */
  List<Finding> finish() {
    List<Finding> found = new ArrayList<>();
    List<TableRow> rows = List.copyOf(tail);
    if (rows.size() < 2 || firstRow == null || secondRow == null) {
      return found;
    }
    Finding footer = sheet.dialect().footerLines().isEmpty() ? footer(rows) : null;
    int end = rows.size() - (footer == null ? 0 : footer.lines().length);
    long lastLine = rows.get(end - 1).line();
    Finding groups = subtotals(below, lastLine);
    groups = groups != null ? groups : subtotals(above, lastLine);
    Sums data =
        all.minus(rows.subList(end, rows.size()), decimal).minus(List.of(firstRow), decimal);
    Resemblance first = Resemblance.of(firstRow, secondRow, data, decimal);
    if (groups != null) {
      found.add(groups);
    } else if (first.score() >= Resemblance.LIKELY
        && (first.isSum() || first.shape() > 0)
        && end > 2) {
      String what =
          "the first row, "
              + label(firstRow)
              + ", "
              + (first.isSum() ? "adds up" : "averages")
              + " the others";
      boolean sure = first.mayBeLeftOut() && first.score() >= Resemblance.SURE;
      found.add(new Finding(new long[] {firstRow.line()}, what, sure, false));
    } else if (below.firstSure != null && below.firstSure.line() < lastLine) {
      String what =
          "the row "
              + label(below.firstSure)
              + ", which data seems to follow, adds up those above it";
      found.add(new Finding(new long[] {below.firstSure.line()}, what, false, false));
    }
    if (footer != null) {
      found.add(footer);
    }
    return found;
  }

  /**
   * Returns the first row that is about the sum of its group, or makes its heading so; else {@code
   * to}.
   */
  private int firstClose(double[] figures, int column, int from, int to) {
    double group = all.totals[column] - atSubtotal.totals[column];
    double missing = headingFigures[column] - (all.totals[column] - atHeading.totals[column]);
    double allowed = Resemblance.TOLERANCE * Math.abs(headingFigures[column]);
    for (int row = from; row < to; row++) {
      double figure = figures[row];
      if (!Double.isNaN(figure)) {
        missing -= figure;
        if (Math.abs(figure - group) < Resemblance.TOLERANCE * Math.abs(figure)
            || Math.abs(missing) < allowed) {
          return row;
        }
        group += figure;
      }
    }
    return to;
  }

  private boolean followsSubtotal(CellBlock block, int row, int from) {
    return below.size > 0
        && below.lastLineCovered == (row > from ? block.lines[row - 1] : tail.getLast().line());
  }

  private void examine(TableRow row, @Nullable TableRow previous) {
    secondRow = secondRow == null && firstRow != null ? row : secondRow;
    firstRow = firstRow == null ? row : firstRow;
    boolean isSubtotal = previous != null && closesGroup(row, previous);
    all.add(row, decimal);
    if (isSubtotal) {
      atSubtotal = all.copy();
    }
    if (heading == null) {
      heading = row;
      atHeading = all.copy();
      Arrays.setAll(headingFigures, column -> row.figure(column, decimal));
    } else {
      Resemblance found = Resemblance.of(heading, row, all.minus(atHeading), decimal);
      if (found.isSum() && (found.score() >= PLAUSIBLE || above.size > 0)) {
        above.add(heading, found, row.line());
        heading = null;
      }
    }
  }

  private boolean closesGroup(TableRow row, TableRow previous) {
    boolean afterSubtotal = below.size > 0 && below.lastLineCovered == previous.line();
    Sums data = all.minus(below.sums);
    // What follows a subtotal may be the sum of several groups, or of them all.
    for (Sums group :
        afterSubtotal ? List.of(data.minus(atSection), data) : List.of(all.minus(atSubtotal))) {
      Resemblance found =
          Resemblance.of(
              row, afterSubtotal ? Objects.requireNonNull(firstRow) : previous, group, decimal);
      if (found.isSum() && found.score() >= PLAUSIBLE) {
        below.add(row, found, row.line());
        atSection = afterSubtotal ? data : atSection;
        return true;
      }
    }
    return false;
  }

  /** Subtotals count if there are several, and they leave no rows over. */
  private static @Nullable Finding subtotals(Chain chain, long lastLine) {
    long[] lines = chain.lines.build().filter(line -> line <= lastLine).toArray();
    boolean marked = chain.marked * 2 > chain.size;
    if (chain.first == null
        || lines.length < 2
        || chain.score < Resemblance.SURE
        || (chain.lastLineCovered < lastLine && !marked)) {
      return null;
    }
    String what =
        "the row "
            + label(chain.first)
            + ", like "
            + (lines.length - 1)
            + " more, adds up a group of rows";
    boolean sure =
        chain.mayBeLeftOut
            && chain.lastLineCovered >= lastLine
            && (marked || chain.score >= 2 * Resemblance.SURE);
    return new Finding(lines, what, sure, false);
  }

  /** A footer starts with a summary or a note, and no data follows that. */
  private @Nullable Finding footer(List<TableRow> rows) {
    for (int start = 1; start < rows.size(); start++) {
      Finding found = footerFrom(rows, start);
      if (found != null) {
        return found;
      }
    }
    for (int i = rows.size() - 1; i > 0; i--) {
      TableRow row = rows.get(i);
      if (Resemblance.isCalledTotal(row)
          && !Resemblance.isCalledTotal(rows.get(i - 1))
          && row.line() > below.lastLineCovered) {
        sheet.warn(
            row.line(),
            "the row "
                + label(row)
                + " is kept as data, since it is not the sum of the others; "
                + footerAdvice(rows.size() - i));
        break;
      } else if (hasFigures(row) && resemblance(row, rows, Math.max(1, i - 1)).score() == 0) {
        break;
      }
    }
    return null;
  }

  private @Nullable Finding footerFrom(List<TableRow> rows, int start) {
    TableRow first = rows.get(start);
    int[] filled = first.filled();
    boolean amongValues =
        first.kind(filled[0]).isText() && TableRow.holdValues(rows.subList(0, start), filled[0]);
    boolean called = amongValues && Resemblance.isCalledTotal(first);
    boolean sure = called || (amongValues && filled.length == 1 && first.width() > 1);
    if (!sure
        && !Resemblance.isCalledStatistic(first)
        && resemblance(first, rows, start).score() == 0) {
      return null;
    }
    double score = 0;
    int means = 0;
    boolean mayBeLeftOut = false;
    for (TableRow row : rows.subList(start, rows.size())) {
      Resemblance found = resemblance(row, rows, start);
      boolean remark =
          !hasFigures(row)
              || Resemblance.isCalledStatistic(row)
              || ((called || mayBeLeftOut)
                  && Resemblance.isAmongValues(row, rows.get(start - 1))
                  && (called || found.score() > 0));
      means += found.score() > 0 && !found.isSum() ? 1 : 0;
      if ((found.score() == 0 && !remark) || (means > 1 && !mayBeLeftOut && !called)) {
        return null;
      }
      score += found.score();
      mayBeLeftOut |= found.mayBeLeftOut();
    }
    sure |= mayBeLeftOut && score >= Resemblance.SURE;
    if (!sure
        && (score < Resemblance.LIKELY
            || (!mayBeLeftOut && resemblance(first, rows, start).score() == 0))) {
      return null;
    }
    int after = rows.size() - start - 1;
    String what =
        (after == 0
                ? "the last row, " + label(first)
                : "the row "
                    + label(first)
                    + ", with "
                    + Excerpts.count(after, "row")
                    + " after it")
            + ", looks like a total, an average or a note";
    return new Finding(
        rows.stream().skip(start).mapToLong(TableRow::line).toArray(), what, sure, true);
  }

  /** Compares a row with all that lie above the footer, with their subtotals or without. */
  private Resemblance resemblance(TableRow row, List<TableRow> rows, int footerStart) {
    Sums data = all.minus(rows.subList(footerStart, rows.size()), decimal);
    Resemblance found = Resemblance.of(row, rows.get(footerStart - 1), data, decimal);
    for (Chain chain : List.of(below, above)) {
      if (found.score() == 0 && chain.size > 1 && row.line() > chain.lastLineCovered) {
        found =
            Resemblance.of(row, Objects.requireNonNull(secondRow), data.minus(chain.sums), decimal);
      }
    }
    return found;
  }

  private static boolean hasFigures(TableRow row) {
    return Arrays.stream(row.filled()).anyMatch(column -> row.kind(column).isValue());
  }

  private static String footerAdvice(int rows) {
    return "set \"footer-lines: " + rows + "\" to leave it out, or \"footer-lines: 0\" to keep it";
  }

  private static String label(TableRow row) {
    return Excerpts.of(row.text(row.filled()[0]));
  }
}
