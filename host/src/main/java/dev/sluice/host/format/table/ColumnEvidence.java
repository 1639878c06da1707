package dev.sluice.host.format.table;

import dev.sluice.host.format.table.Dialect.Dates;
import dev.sluice.host.text.Excerpts;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the cells of one column have shown so far, in constant memory. */
@SuppressWarnings("EnumOrdinal") // An array by ordinal is what keeps the count of each cell cheap.
final class ColumnEvidence {
  /** A cell, to quote in a message. */
  record Cell(long line, String text) {}

  /** Things that one cell can show, besides its kind. */
  enum Sign {
    /** A number that is no plain decimal, such as 1 200. */
    SPELLED_NUMBER,
    /** 2.10, which as a number is 2.1. */
    TRAILING_ZERO,
    /** An ISO 8601 time with a space for its T. */
    SPACED_TIME,
    /** A date with no offset that is not in ISO 8601. */
    LOCAL_DATE,
    /** A date that may start with the day or with the month. */
    TWO_WAY_DATE,
    /** A date that fits no order which fits those before it. */
    IMPOSSIBLE_DATE,
    /** 31/01/24. */
    SHORT_YEAR,
    /** 1.10.12, which is likelier to be a version. */
    SHORT_YEAR_OR_VERSION
  }

  private static final List<CellKind> KINDS = List.of(CellKind.values());

  final String name;
  private final CellScanner scanner;
  private final boolean orderIsStated;
  private final long[] counts;
  private final @Nullable Cell[] firsts;
  private final Map<Sign, Cell> signs;

  /** The orders of day and month that fit every date. */
  final Set<Dates> orders;

  double least = Double.POSITIVE_INFINITY;
  double most = Double.NEGATIVE_INFINITY;

  /** Bit n is set if a plain decimal has n digits after its mark; bit 3 for any more. */
  int places;

  /** The length in bytes of every cell but the gaps: 0 before the first, and -1 if they differ. */
  int width;

  ColumnEvidence(String name, char likelyDecimal, Dialect dialect) {
    Optional<Dates> stated = dialect.dates().filter(Dates::isOrder);
    this.name = name;
    this.scanner = new CellScanner(likelyDecimal);
    this.orderIsStated = stated.isPresent();
    this.counts = new long[KINDS.size()];
    this.firsts = new Cell[KINDS.size()];
    this.signs = new EnumMap<>(Sign.class);
    this.orders =
        stated.map(EnumSet::of).orElseGet(() -> EnumSet.of(Dates.DAY_FIRST, Dates.MONTH_FIRST));
  }

  /** Copies what another has seen. */
  ColumnEvidence(ColumnEvidence other) {
    name = other.name;
    scanner = other.scanner;
    orderIsStated = other.orderIsStated;
    counts = other.counts.clone();
    firsts = other.firsts.clone();
    signs = new EnumMap<>(other.signs);
    orders = EnumSet.copyOf(other.orders);
    least = other.least;
    most = other.most;
    places = other.places;
    width = other.width;
  }

  /** Weighs a range of a block's rows, and puts the number of each, or NaN, in {@code figures}. */
  void add(CellBlock block, int column, int from, int to, double[] figures) {
    byte[] bytes = block.bytes;
    int[] starts = block.starts[column];
    int[] ends = block.ends[column];
    for (int row = from; row < to; row++) {
      int length = ends[row] - starts[row];
      CellKind kind = scanner.scan(bytes, starts[row], ends[row]);
      double figure = scanner.figure;
      figures[row] = figure;
      if (counts[kind.ordinal()]++ == 0) {
        firsts[kind.ordinal()] = new Cell(block.lines[row], block.text(column, row));
      }
      if (length != width && width >= 0 && kind != CellKind.EMPTY && kind != CellKind.PLACEHOLDER) {
        width = width == 0 ? length : -1;
      }
      if (!Double.isNaN(figure)) {
        least = figure < least ? figure : least;
        most = figure > most ? figure : most;
        places |= 1 << Math.min(scanner.places & 0xFF, 3);
        if (scanner.places < 0) {
          note(Sign.SPELLED_NUMBER, block, column, row);
        } else if (scanner.places == 2
            && bytes[ends[row] - 1] == '0'
            && bytes[ends[row] - 2] != '0') {
          note(Sign.TRAILING_ZERO, block, column, row);
        }
      } else if (kind == CellKind.WRITTEN_DATE) {
        addDate(Objects.requireNonNull(scanner.date), block, column, row);
      } else if ((kind == CellKind.LOCAL_TIME || kind == CellKind.ZONED_TIME)
          && length > 10
          && bytes[starts[row] + 10] == ' ') {
        note(Sign.SPACED_TIME, block, column, row);
      }
    }
  }

  long count(CellKind kind) {
    return counts[kind.ordinal()];
  }

  long count(Predicate<CellKind> kinds) {
    long count = 0;
    for (CellKind kind : KINDS) {
      count += kinds.test(kind) ? count(kind) : 0;
    }
    return count;
  }

  /** Returns the first cell of any of these kinds. */
  @Nullable Cell first(Predicate<CellKind> kinds) {
    Cell earliest = null;
    for (CellKind kind : KINDS) {
      Cell cell = kinds.test(kind) ? firsts[kind.ordinal()] : null;
      earliest =
          cell != null && (earliest == null || cell.line() < earliest.line()) ? cell : earliest;
    }
    return earliest;
  }

  @Nullable Cell first(CellKind kind) {
    return firsts[kind.ordinal()];
  }

  @Nullable Cell first(Sign sign) {
    return signs.get(sign);
  }

  /** Returns one cell of each sort: if two readings agree on these, they agree on all. */
  List<Cell> examples() {
    return Stream.concat(Arrays.stream(firsts).filter(Objects::nonNull), signs.values().stream())
        .toList();
  }

  String describe(Cell cell) {
    return Excerpts.of(cell.text()) + " in column \"" + name + "\"";
  }

  private void addDate(WrittenDate date, CellBlock block, int column, int row) {
    if (!date.hasOffset()) {
      note(Sign.LOCAL_DATE, block, column, row);
    }
    if (date.shortYear() && date.order() == null && !orderIsStated) {
      boolean slashed = block.text(column, row).indexOf('/') >= 0;
      note(slashed ? Sign.SHORT_YEAR : Sign.SHORT_YEAR_OR_VERSION, block, column, row);
      return;
    }
    if (!orders.isEmpty()
        && orders.removeIf(order -> date.iso(order) == null)
        && orders.isEmpty()) {
      note(Sign.IMPOSSIBLE_DATE, block, column, row);
    }
    if (date.order() == null && date.first() != date.second()) {
      note(Sign.TWO_WAY_DATE, block, column, row);
    }
  }

  private void note(Sign sign, CellBlock block, int column, int row) {
    if (!signs.containsKey(sign)) {
      signs.put(sign, new Cell(block.lines[row], block.text(column, row)));
    }
  }
}
