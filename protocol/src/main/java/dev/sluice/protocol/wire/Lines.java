package dev.sluice.protocol.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Steps through the lines of a stream, without decoding or copying them. For one thread. */
public final class Lines {
  /** A line was longer than the limit. */
  public static final class TooLongException extends IOException {
    private static final long serialVersionUID = 1;
  }

  /** The longest line that an array can hold. */
  public static final int MAX_BYTES = Integer.MAX_VALUE - 16;

  private final InputStream in;
  private final int maxBytes;
  private final Json.LineReader json = new Json.LineReader();
  private byte[] buffer = new byte[1 << 16];
  private int start;
  private int end = -1;
  private int filled;

  public Lines(InputStream in, long maxBytes) {
    this.in = in;
    this.maxBytes = (int) Math.min(maxBytes, MAX_BYTES);
  }

  /** Blocks until the next line that is not blank is whole. Returns false at the end. */
  public boolean next() throws IOException {
    while (advance()) {
      while (start < end && (buffer[start] & 0xFF) <= ' ') {
        start++;
      }
      if (start < end) {
        return true;
      }
    }
    return false;
  }

  public int lengthBytes() {
    return end - start;
  }

  /** Whether a line feed ended the line, and not the end of the stream. */
  public boolean isWhole() {
    return end < filled;
  }

  public boolean startsObject() {
    return buffer[start] == '{';
  }

  public String text() {
    return new String(buffer, start, end - start, UTF_8).stripTrailing();
  }

  /** Returns the line's JSON value, or throws a {@code SyntaxException}. */
  public @Nullable Object value() {
    return json.read(buffer, start, end - start);
  }

  private boolean advance() throws IOException {
    start = Math.min(end + 1, filled);
    end = start;
    while (true) {
      end = lineFeed(buffer, end, filled);
      if (end - start > maxBytes) {
        throw new TooLongException();
      } else if (end < filled) {
        return true;
      }
      makeRoom();
      int count = in.read(buffer, filled, buffer.length - filled);
      if (count < 0) {
        return start < end;
      }
      filled += count;
    }
  }

  private static int lineFeed(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] != '\n') {
      at++;
    }
    return at;
  }

  private void makeRoom() {
    if (start > 0) {
      System.arraycopy(buffer, start, buffer, 0, filled - start);
      filled -= start;
      end -= start;
      start = 0;
    } else if (filled == buffer.length) {
      buffer = Arrays.copyOf(buffer, (int) Math.min(2L * filled, maxBytes + 1L));
    }
  }
}
