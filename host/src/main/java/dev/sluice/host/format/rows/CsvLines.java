package dev.sluice.host.format.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.columns.ByteColumn;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ConstantColumn;
import dev.sluice.host.columns.DoubleColumn;
import dev.sluice.host.columns.TextColumn;
import dev.sluice.host.columns.TextColumn.Typing;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.CsvLexer;
import dev.sluice.protocol.codec.Scalars;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Spells rows as lines of CSV under one header. Thread-safe, so chunks can be spelled side by side.
 */
public final class CsvLines {
  private static final int LIKELY_CELL_BYTES = 14;

  private final List<String> header;
  private final byte separator;
  private final boolean forSpreadsheet;

  private CsvLines(List<String> header, char separator, boolean forSpreadsheet) {
    this.header = List.copyOf(header);
    this.separator = (byte) separator;
    this.forSpreadsheet = forSpreadsheet;
  }

  /** Gives each value its usual spelling, and text a form that no spreadsheet runs as a formula. */
  public static CsvLines forSpreadsheet(List<String> header, char separator) {
    return new CsvLines(header, separator, true);
  }

  /** Gives a cell that no step has changed the text that it was read from. */
  static CsvLines keepingText(List<String> header, char separator) {
    return new CsvLines(header, separator, false);
  }

  /** Returns text in a form that a spreadsheet will not run as a formula. */
  public static String asText(String cell) {
    String text = cell.stripLeading();
    boolean formula = !text.isEmpty() && "=+-@".indexOf(text.charAt(0)) >= 0;
    return formula && Scalars.decimal(text) == null ? "'" + cell : cell;
  }

  public byte[] header() {
    Speller out = new Speller(1);
    for (String name : header) {
      out.value(name);
      out.endCell();
    }
    out.endLine();
    return out.toBytes();
  }

  /** Returns the lines of some rows. A field that a row lacks is an empty cell. */
  public byte[] of(List<Observation> rows) {
    Speller out = new Speller(rows.size());
    if (rows instanceof ColumnRows columns) {
      Map<String, Column> byName = new HashMap<>();
      columns.names().forEach(name -> byName.put(name, columns.columns().get(byName.size())));
      IntConsumer[] cells =
          header.stream().map(name -> out.cellsOf(byName.get(name))).toArray(IntConsumer[]::new);
      for (int row = 0; row < columns.size(); row++) {
        out.line(cells, row);
      }
    } else {
      for (Observation row : rows) {
        for (String name : header) {
          out.value(row.get(name));
          out.endCell();
        }
        out.endLine();
      }
    }
    return out.toBytes();
  }

  /** Returns the lexer's record and those in its buffer, each with as many cells as the header. */
  byte[] padded(CsvLexer records) {
    Speller out = new Speller(1);
    do {
      for (int i = 0; i < header.size(); i++) {
        if (i < records.size()) {
          out.text(records.bytes(), records.start(i), records.end(i));
        }
        out.endCell();
      }
      out.endLine();
    } while (records.nextInBuffer());
    return out.toBytes();
  }

  private final class Speller {
    private final OutputBuffer out;
    private int lineStart;

    Speller(int rows) {
      out =
          new OutputBuffer(
              (int) Math.min(1 << 22, (long) rows * header.size() * LIKELY_CELL_BYTES));
    }

    /** Returns what writes a column's cell in a row, chosen once for them all. */
    IntConsumer cellsOf(@Nullable Column column) {
      if (column == null || column instanceof ConstantColumn) {
        Speller once = new Speller(1);
        once.value(column == null ? null : column.get(0));
        byte[] cell = once.toBytes();
        return row -> copy(cell, 0, cell.length);
      } else if (column instanceof DoubleColumn numbers) {
        return row -> number(numbers.at(row));
      } else if (column instanceof ByteColumn cells && !forSpreadsheet) {
        return row -> {
          if (cells.start(row) == ByteColumn.NO_TEXT) {
            value(cells.get(row));
          } else {
            text(cells.bytes(), cells.start(row), cells.end(row));
          }
        };
      } else if (column instanceof TextColumn cells) {
        Typing typing = cells.cells();
        return typing.isText() ? row -> guarded(cells, row) : row -> respelled(cells, row);
      }
      return row -> value(column.get(row));
    }

    void line(IntConsumer[] cells, int row) {
      for (IntConsumer cell : cells) {
        cell.accept(row);
        endCell();
      }
      endLine();
    }

    private void guarded(TextColumn cells, int row) {
      int start = cells.start(row);
      int first = start < cells.end(row) ? cells.bytes()[start] : 0;
      if (first >= '0' && first != '=' && first != '@') {
        text(cells.bytes(), start, cells.end(row));
      } else {
        value(cells.get(row));
      }
    }

    private void respelled(TextColumn cells, int row) {
      int end = cells.endOfUsualNumber(row);
      if (end < 0) {
        value(cells.get(row));
      } else {
        copy(cells.bytes(), cells.start(row), end);
      }
    }

    void value(@Nullable Object value) {
      if (value instanceof Double real) {
        number(real);
      } else {
        byte[] cell =
            (forSpreadsheet && value instanceof String text ? asText(text) : Csv.cell(value))
                .getBytes(UTF_8);
        text(cell, 0, cell.length);
      }
    }

    private void number(double value) {
      out.reserve(Scalars.MAX_SPELLED_BYTES);
      out.size = Scalars.spell(value, out.bytes, out.size);
    }

    void text(byte[] from, int start, int end) {
      // A reader may drop the spaces around a cell that has no quotes.
      boolean quote =
          !forSpreadsheet && start < end && (isSpace(from[start]) || isSpace(from[end - 1]));
      for (int at = start; at < end && !quote; at++) {
        byte next = from[at];
        quote = next <= ',' && (next == separator || next == '"' || next == '\n' || next == '\r');
      }
      if (!quote) {
        copy(from, start, end);
        return;
      }
      out.write('"');
      for (int at = start; at < end; at++) {
        if (from[at] == '"') {
          out.write('"');
        }
        out.write(from[at]);
      }
      out.write('"');
    }

    void endCell() {
      out.write(separator);
    }

    void endLine() {
      out.size -= header.isEmpty() ? 0 : 1;
      // A lone empty cell would look like an empty line.
      if (out.size == lineStart && header.size() == 1) {
        out.write('"');
        out.write('"');
      }
      out.write('\n');
      lineStart = out.size;
    }

    byte[] toBytes() {
      return out.toBytes();
    }

    private void copy(byte[] from, int start, int end) {
      out.write(from, start, end - start);
    }
  }

  private static boolean isSpace(byte next) {
    return next == ' ' || next == '\t';
  }
}
