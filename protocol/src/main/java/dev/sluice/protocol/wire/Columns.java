package dev.sluice.protocol.wire;

import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.SyntaxException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Rows of one shape, as the {@code count} and {@code columns} of a message.
 *
 * @param values a list of {@code count} values for each name
 */
public record Columns(List<String> names, List<List<?>> values, int count) {
  public static final String CAPABILITY = "columns";
  public static final int MAX_ROWS = 10_000;

  /** A column that crosses packed. */
  public static final class Floats extends AbstractList<Double> {
    private final double[] floats;

    /** Takes over the array. */
    public Floats(double[] floats) {
      this.floats = floats;
    }

    /** Returns the values themselves, which must not be changed. */
    public double[] array() {
      return floats;
    }

    @Override
    public Double get(int row) {
      return floats[row];
    }

    @Override
    public int size() {
      return floats.length;
    }
  }

  /** Returns as many of {@code rows} rows as fit one message, and at least the first. */
  public static Columns gather(
      List<String> names, List<? extends IntFunction<@Nullable Object>> columns, int rows) {
    int limit = Math.min(rows, MAX_ROWS);
    List<List<?>> values = new ArrayList<>();
    @Nullable Object[][] cells = new Object[names.size()][limit];
    long bytes = 0;
    int count = 0;
    while (count < limit) {
      bytes += readRow(columns, count, cells);
      if (bytes > Messages.MAX_CHUNK_BYTES && count > 0) {
        break;
      }
      count++;
    }
    for (@Nullable Object[] column : cells) {
      values.add(Arrays.asList(count == limit ? column : Arrays.copyOf(column, count)));
    }
    return new Columns(names, values, count);
  }

  /** Returns the leading rows that have the first one's fields, as many as fit one message. */
  public static Columns leading(List<Observation> rows) {
    List<String> names = rows.isEmpty() ? List.of() : rows.get(0).names();
    List<Observation> alike = new ArrayList<>();
    long bytes = 0;
    for (Observation row : rows) {
      if (alike.size() == MAX_ROWS
          || bytes > Messages.MAX_CHUNK_BYTES
          || !names.equals(row.names())) {
        break;
      }
      alike.add(row);
      for (int field = 0; field < row.size(); field++) {
        bytes += Messages.roughBytes(row.valueAt(field));
      }
    }
    List<IntFunction<@Nullable Object>> columns = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      int field = i;
      columns.add(row -> alike.get(row).valueAt(field));
    }
    return gather(names, columns, alike.size());
  }

  /** Whether a call or a result has its rows in this form. */
  public static boolean areIn(Observation message) {
    return message.get("columns") != null && message.get("rows") == null;
  }

  /**
   * Returns the columns of a message.
   *
   * @throws SyntaxException if they are malformed
   */
  public static Columns read(Observation message) {
    if (!(message.get("columns") instanceof Observation columns)) {
      throw malformed("\"columns\" is not an object");
    }
    double count = message.get("count") instanceof Number given ? given.doubleValue() : -1;
    if (count != Math.rint(count) || count < 0 || count > MAX_ROWS) {
      throw malformed("\"count\" is not a whole number from 0 to " + MAX_ROWS);
    }
    List<List<?>> values = new ArrayList<>();
    for (String name : columns.names()) {
      Object column = columns.get(name);
      if (!((column instanceof String text ? unpack(name, text) : column)
          instanceof List<?> list)) {
        throw malformed("column \"" + name + "\" is neither a list nor packed floats");
      } else if (list.size() != (int) count) {
        throw malformed(
            "column \"" + name + "\" has the length " + list.size() + ", not " + (int) count);
      } else {
        values.add(list);
      }
    }
    return new Columns(columns.names(), values, (int) count);
  }

  /** Returns {@code header} with these columns in it. */
  public Observation in(Observation header) {
    Observation.Builder columns = Observation.builder();
    for (int i = 0; i < names.size(); i++) {
      columns.put(names.get(i), pack(values.get(i)));
    }
    return header.with("count", count).with("columns", columns.build());
  }

  public List<Observation> rows() {
    Observation.Builder builder = Observation.builder();
    List<Observation> rows = new ArrayList<>(count);
    for (int row = 0; row < count; row++) {
      for (int i = 0; i < names.size(); i++) {
        builder.put(names.get(i), values.get(i).get(row));
      }
      rows.add(builder.build());
    }
    return rows;
  }

  private static long readRow(
      List<? extends IntFunction<@Nullable Object>> columns, int row, @Nullable Object[][] cells) {
    long bytes = 0;
    for (int i = 0; i < cells.length; i++) {
      Object value = columns.get(i).apply(row);
      cells[i][row] = value;
      bytes += Messages.roughBytes(value);
    }
    return bytes;
  }

  private static Object pack(List<?> column) {
    if (column.isEmpty() || !(column.get(0) instanceof Double)) {
      return column;
    } else if (column instanceof Floats packed) {
      return encode(packed.floats);
    }
    double[] floats = new double[column.size()];
    for (int row = 0; row < floats.length; row++) {
      if (!(column.get(row) instanceof Double value)) {
        return column;
      }
      floats[row] = value;
    }
    return encode(floats);
  }

  private static String encode(double[] floats) {
    ByteBuffer bytes = ByteBuffer.allocate(floats.length * Double.BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(floats);
    return Base64.getEncoder().encodeToString(bytes.array());
  }

  private static Floats unpack(String name, String text) {
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      SyntaxException error = malformed("column \"" + name + "\" is text, but not base64");
      error.initCause(e);
      throw error;
    }
    if (bytes.length % Double.BYTES != 0) {
      throw malformed("column \"" + name + "\" ends in the middle of a float");
    }
    double[] floats = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(floats);
    return new Floats(floats);
  }

  private static SyntaxException malformed(String problem) {
    return new SyntaxException(problem, 0, 0);
  }
}
