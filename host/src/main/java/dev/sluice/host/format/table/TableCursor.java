package dev.sluice.host.format.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.TextColumn;
import dev.sluice.host.format.table.ColumnType.BadCell;
import dev.sluice.host.format.table.TimeZones.RepeatedTime;
import dev.sluice.host.text.ByteSource;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Hands out a table's rows in order, as columns of bytes. For one thread. */
public final class TableCursor implements AutoCloseable {
  private final ByteSource source;
  private final InputStream text;
  private final BlockReader blocks;
  private final Map<String, Integer> columns;
  private final List<String> fields;
  private final List<ColumnType> types;
  private final @Nullable LaterRows laterRows;
  private final Sheet sheet;

  /** By field, the two values before the current one, of a column whose cells are each tried. */
  private final @Nullable Object[][] recent;

  /** Those of a file that have been surveyed; any that were appended since are not read. */
  private long rowsLeft;

  TableCursor(
      ByteSource source,
      InputStream text,
      BlockReader blocks,
      Map<String, Integer> columns,
      List<ColumnType> types,
      Survey survey,
      @Nullable LaterRows laterRows,
      Sheet sheet) {
    this.source = source;
    this.text = text;
    this.blocks = blocks;
    this.columns = columns;
    this.fields = List.copyOf(columns.keySet());
    this.types = types;
    this.laterRows = laterRows;
    this.sheet = sheet;
    this.recent = new Object[columns.size()][2];
    this.rowsLeft = laterRows == null ? survey.rows : Long.MAX_VALUE;
  }

  /** Blocks for a row, and returns it with those that have arrived. Returns null after the last. */
  public @Nullable TableRows next() {
    if (rowsLeft == 0) {
      return null;
    }
    CellBlock block;
    try {
      block = blocks.next();
    } catch (UncheckedIOException e) {
      throw source.failure(e);
    }
    if (block == null) {
      if (laterRows == null) {
        throw new SluiceError(
            ErrorClass.READ_FILE, sheet.name() + " was changed while it was being read");
      }
      rowsLeft = 0;
      laterRows.finish();
      return null;
    } else if (laterRows != null) {
      laterRows.follow(block, columns, types);
    }
    int size = (int) Math.min(block.size, rowsLeft);
    rowsLeft -= size;
    List<Column> made = new ArrayList<>(columns.size());
    for (int column : columns.values()) {
      ColumnType type = types.get(made.size());
      TextColumn cells = type.typing().over(block.bytes, block.starts[column], block.ends[column]);
      made.add(type.mayRefuse() ? tried(cells, block, made.size()) : cells);
    }
    return new TableRows(new ColumnRows(fields, made, size), block.lines);
  }

  /** Returns all the rows that are left, in memory, and closes the cursor. */
  public List<Observation> readAll() {
    try (TableCursor cursor = this) {
      List<Observation> rows = new ArrayList<>();
      for (TableRows some = cursor.next(); some != null; some = cursor.next()) {
        rows.addAll(some.rows());
      }
      return rows;
    }
  }

  @Override
  public void close() {
    try {
      text.close();
    } catch (IOException e) {
      // Nothing was written, so nothing is lost.
    }
  }

  /** Returns cells that can all be read. A time that the clocks show twice gets its offset. */
  private TextColumn tried(TextColumn written, CellBlock block, int field) {
    TextColumn cells = written;
    @Nullable Object[] before = recent[field];
    for (int row = 0; row < block.size; row++) {
      Object value;
      try {
        value = written.get(row);
      } catch (BadCell bad) {
        String settled =
            bad instanceof RepeatedTime twice ? twice.following(before[0], before[1]) : null;
        if (settled == null) {
          String cell =
              Excerpts.of(written.text(row)) + " in column \"" + fields.get(field) + "\" ";
          throw sheet.error(block.lines[row], cell + bad.getMessage(), bad);
        }
        cells = replaced(cells, block.size, row, settled.getBytes(UTF_8));
        value = settled;
      }
      before[0] = before[1];
      before[1] = value;
    }
    return cells;
  }

  private static TextColumn replaced(TextColumn cells, int size, int row, byte[] text) {
    int length = cells.bytes().length;
    byte[] bytes = Arrays.copyOf(cells.bytes(), length + text.length);
    System.arraycopy(text, 0, bytes, length, text.length);
    int[] starts = IntStream.range(0, size).map(i -> i == row ? length : cells.start(i)).toArray();
    int[] ends =
        IntStream.range(0, size).map(i -> i == row ? bytes.length : cells.end(i)).toArray();
    return cells.cells().over(bytes, starts, ends);
  }
}
