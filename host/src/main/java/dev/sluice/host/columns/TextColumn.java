package dev.sluice.host.columns;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.codec.Scalars;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Cells as the UTF-8 bytes that a table held, without quotes. Each is parsed when it is read. */
public final class TextColumn implements ByteColumn {
  /** So many digits always fit the 53 bits of a double. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  /**
   * What the cells of one column mean.
   *
   * @param decimal the mark with which a plain decimal is that number, or {@link #NO_NUMBERS}.
   *     Digits after a leading zero, as in a postcode, are no plain decimal.
   * @param others gives the value of any other cell that is not empty; thread-safe
   */
  public record Typing(
      char decimal, Function<String, Object> others, @Nullable String ifEmpty, Kind kind)
      implements Cells {
    public static final char NO_NUMBERS = 0;

    /** Leaves a cell as it is written. */
    public static final Function<String, Object> AS_TEXT = cell -> cell;

    @Override
    public TextColumn over(byte[] bytes, int[] starts, int[] ends) {
      return new TextColumn(bytes, starts, ends, this);
    }

    /** Whether every cell that is not empty is its own text. */
    public boolean isText() {
      return decimal == NO_NUMBERS && others.equals(AS_TEXT);
    }

    /** Returns the value of one cell. */
    public @Nullable Object read(String cell) {
      byte[] bytes = cell.getBytes(UTF_8);
      return over(bytes, new int[] {0}, new int[] {bytes.length}).get(0);
    }
  }

  private final byte[] bytes;
  private final int[] starts;
  private final int[] ends;
  private final Typing typing;
  private final char decimal;

  private TextColumn(byte[] bytes, int[] starts, int[] ends, Typing typing) {
    this.bytes = bytes;
    this.starts = starts;
    this.ends = ends;
    this.typing = typing;
    this.decimal = typing.decimal();
  }

  @Override
  public byte[] bytes() {
    return bytes;
  }

  @Override
  public int start(int row) {
    return starts[row];
  }

  @Override
  public int end(int row) {
    return ends[row];
  }

  @Override
  public Typing cells() {
    return typing;
  }

  @Override
  public Kind kind() {
    return typing.kind();
  }

  /** Returns a cell as it is written. */
  public String text(int row) {
    return new String(bytes, starts[row], ends[row] - starts[row], UTF_8);
  }

  @Override
  public @Nullable Object get(int row) {
    if (starts[row] == ends[row]) {
      return typing.ifEmpty();
    }
    Number number = decimal == Typing.NO_NUMBERS ? null : number(starts[row], ends[row]);
    return number != null ? number : typing.others().apply(text(row));
  }

  /** Returns a cell's number without boxing it, or NaN if its value is not a number. */
  public double doubleAt(int row) {
    double quick = decimal == Typing.NO_NUMBERS ? Double.NaN : shortDecimal(starts[row], ends[row]);
    return Double.isNaN(quick) && get(row) instanceof Number number ? number.doubleValue() : quick;
  }

  /**
   * Returns the end of the bytes that spell a cell's number as Sluice would, in JSON and in CSV:
   * its own, less any zeros at the end. Returns -1 if it has to be spelled anew, or is no number.
   */
  public int endOfUsualNumber(int row) {
    int start = starts[row];
    int end = ends[row];
    if (decimal == Typing.NO_NUMBERS || end == start || end - start > EXACT_DIGITS + 1) {
      return -1;
    }
    int first = bytes[start] == '-' ? start + 1 : start;
    int point = skipDigits(first, end);
    if (point == first
        || (bytes[first] == '0' && (point > first + 1 || (point == end && first > start)))) {
      return -1;
    } else if (point == end) {
      return end;
    } else if (decimal != '.'
        || bytes[point] != '.'
        || point + 1 == end
        || skipDigits(point + 1, end) < end) {
      return -1;
    }
    while (end > point + 2 && bytes[end - 1] == '0') {
      end--;
    }
    // JSON has an exponent below 0.001, and from ten million.
    boolean small =
        bytes[first] == '0'
            && end > point + 3
            && (bytes[point + 1] | bytes[point + 2] | bytes[point + 3]) == '0';
    return small || point - first > 7 ? -1 : end;
  }

  private @Nullable Number number(int start, int end) {
    double quick = shortDecimal(start, end);
    if (!Double.isNaN(quick)) {
      return skipDigits(start + 1, end) == end ? (Number) (long) quick : (Number) quick;
    } else if (bytes[start] > '9' || (bytes[start] == '0' && skipDigits(start, end) > start + 1)) {
      return null;
    }
    Number number = Scalars.decimal(new String(bytes, start, end - start, ISO_8859_1));
    return number instanceof Double && decimal != '.' ? null : number;
  }

  /** Reads the likes of -12.5 by one exact division, which rounds right. Else returns NaN. */
  private double shortDecimal(int start, int end) {
    int first = start < end && bytes[start] == '-' ? start + 1 : start;
    if (first == end || end - first > EXACT_DIGITS) {
      return Double.NaN;
    }
    long digits = 0;
    int point = end;
    for (int at = first; at < end; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
      } else if (bytes[at] == decimal && point == end && at > first) {
        point = at;
      } else {
        return Double.NaN;
      }
    }
    if (bytes[first] == '0' && point > first + 1) {
      return Double.NaN;
    } else if (point == end) {
      return (double) (first > start ? -digits : digits);
    }
    double size = digits / POWERS_OF_TEN[end - point - 1];
    return first > start ? -size : size;
  }

  private int skipDigits(int from, int end) {
    int at = from;
    while (at < end && bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at;
  }
}
