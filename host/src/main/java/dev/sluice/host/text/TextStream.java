package dev.sluice.host.text;

import dev.sluice.host.text.TextFiles.Encoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one place where the bytes of a user's file become text: valid UTF-8, with no byte-order mark.
 *
 * <p>A read returns what has arrived, and waits for no more. It throws a {@link SluiceError} that
 * names the line if the bytes are not text.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer starts where its array does.
public final class TextStream extends InputStream {
  /** How much is tidied. */
  public enum Mode {
    /** Nothing, for a file that will be written back. */
    EXACT,
    /** Every line ends with LF, and the Ctrl-Z with which DOS programs end a file is dropped. */
    LINES,
    /** As for lines; and the NULs that pad a cell or the file are dropped, with a warning. */
    CELLS
  }

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int SPARE_BYTES = 1 << 10;
  private static final int MARK_BYTES = 4;
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final byte CONTROL_Z = 0x1A;

  /** A crash leaves whole blocks of zeros, where a field of fixed width has a few. */
  private static final int MAX_PADDING = 255;

  private final InputStream in;
  private final String name;
  private final Encoding encoding;
  private final Mode mode;
  private final Consumer<String> warnings;
  private final ByteBuffer raw;
  private final long[] words;
  private ByteBuffer ready = ByteBuffer.allocate(0);
  private byte[] tidied = new byte[0];
  private @Nullable Decoder decoder;
  private boolean ended;
  private long line = 1;

  /** Those just passed: the first has become an LF, and a second waits to see what follows. */
  private int carriageReturns;

  private long nuls;
  private boolean holdsControlZ;
  private boolean warnedOfPadding;
  private byte previous = '\n';

  /** Takes over {@code in}. The {@code name} is the file as the user wrote it, for messages. */
  public TextStream(
      InputStream in, String name, Encoding encoding, Mode mode, Consumer<String> warnings) {
    this(in, name, encoding, mode, warnings, 0);
  }

  /** Spends no more memory than a file of {@code likelyBytes} needs; 0 if the size is unknown. */
  TextStream(
      InputStream in,
      String name,
      Encoding encoding,
      Mode mode,
      Consumer<String> warnings,
      long likelyBytes) {
    int bufferBytes =
        likelyBytes == 0 ? BUFFER_BYTES : (int) Math.min(BUFFER_BYTES, likelyBytes + SPARE_BYTES);
    raw = ByteBuffer.allocate(bufferBytes).limit(0);
    words = new long[bufferBytes / Long.BYTES + 1];
    this.in = in;
    this.name = name;
    this.encoding = encoding;
    this.mode = mode;
    this.warnings = warnings;
  }

  @Override
  public int read() throws IOException {
    return await() ? ready.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0 || !await()) {
      return length == 0 ? 0 : -1;
    }
    int count = Math.min(length, ready.remaining());
    ready.get(into, offset, count);
    return count;
  }

  @Override
  public int available() throws IOException {
    return ready.hasRemaining() || ended ? ready.remaining() : in.available();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  /** Returns the encoding of what has been read. */
  Charset charset() {
    return Objects.requireNonNull(decoder).charset();
  }

  boolean hasByteOrderMark() {
    return Objects.requireNonNull(decoder).hasByteOrderMark();
  }

  /** Blocks until there is text to hand out. Returns false at the end. */
  private boolean await() throws IOException {
    while (!ready.hasRemaining() && !ended) {
      raw.compact();
      do {
        int count = in.read(raw.array(), raw.position(), raw.remaining());
        ended = count < 0;
        raw.position(raw.position() + Math.max(count, 0));
      } while (decoder == null && !ended && raw.position() < MARK_BYTES && !endsLine(raw));
      raw.flip();
      if (decoder == null) {
        decoder = new Decoder(raw, name, encoding, warnings);
      }
      ready = convert(decoder);
    }
    return ready.hasRemaining();
  }

  private static boolean endsLine(ByteBuffer filling) {
    return filling.position() > 0 && filling.get(filling.position() - 1) == '\n';
  }

  private ByteBuffer convert(Decoder known) {
    boolean settled = carriageReturns == 0 && nuls == 0 && !holdsControlZ;
    int lines = known.keepsAscii() ? linesIfPlain() : -1;
    ByteBuffer text;
    if (lines >= 0) {
      text = raw.duplicate();
      raw.position(raw.limit());
    } else {
      text = known.decode(raw, ended, line);
    }
    if (lines < 0 || !settled) {
      return tidy(text.array(), text.position(), text.limit(), known);
    }
    line += lines;
    previous = text.hasRemaining() ? text.get(text.limit() - 1) : previous;
    return text;
  }

  /** Counts the lines of ASCII that needs no tidying, eight bytes at a time. Else returns -1. */
  private int linesIfPlain() {
    int count = raw.remaining() / Long.BYTES;
    raw.duplicate().order(ByteOrder.nativeOrder()).asLongBuffer().get(words, 0, count);
    long last = ' ' * EACH_BYTE;
    for (int at = raw.position() + count * Long.BYTES; at < raw.limit(); at++) {
      last = last << Byte.SIZE | (raw.get(at) & 0xFF);
    }
    words[count] = last;
    long unusual = 0;
    long lines = 0;
    for (int i = 0; i <= count; i++) {
      // Adding to an ASCII byte never carries. Its top bit then says whether it was large enough.
      long word = words[i];
      long notLineFeed = (word ^ ('\n' * EACH_BYTE)) + 0x7F * EACH_BYTE;
      long notTab = (word ^ ('\t' * EACH_BYTE)) + 0x7F * EACH_BYTE;
      unusual |= word | (~(word + (0x80 - ' ') * EACH_BYTE) & notLineFeed & notTab);
      lines += (((~notLineFeed >>> 7) & EACH_BYTE) * EACH_BYTE) >>> 56;
    }
    return (unusual & (EACH_BYTE << 7)) == 0 ? (int) lines : -1;
  }

  private ByteBuffer tidy(byte[] bytes, int from, int to, Decoder known) {
    if (tidied.length < to - from + 2) {
      tidied = new byte[to - from + 2];
    }
    int size = 0;
    for (int at = from; at < to; ) {
      size = put(bytes[at++], size, known);
      if (carriageReturns == 0 && nuls == 0 && !holdsControlZ) {
        int run = at;
        while (at < to && (bytes[at] & 0xFF) > CONTROL_Z) {
          at++;
        }
        System.arraycopy(bytes, run, tidied, size, at - run);
        size += at - run;
      }
      previous = size > 0 ? tidied[size - 1] : previous;
    }
    if (ended && nuls > 0) {
      dropPadding(previous == '\n' || nuls <= MAX_PADDING, known);
    } else if (ended && carriageReturns > 1) {
      tidied[size++] = '\n';
    }
    return ByteBuffer.wrap(tidied, 0, size);
  }

  /** Adds what one byte settles to the {@code filled} that are tidied, and returns their number. */
  private int put(byte next, int filled, Decoder known) {
    int size = filled;
    if (next == 0) {
      if (mode != Mode.CELLS) {
        throw known.binary(line);
      }
      nuls++;
      return size;
    } else if (nuls > 0) {
      dropPadding(nuls <= MAX_PADDING && ",;|\t\r\n\" ".indexOf(next) >= 0, known);
    }
    if (mode == Mode.EXACT) {
      line += next == '\n' ? 1 : 0;
      tidied[size++] = next;
      return size;
    } else if (next == '\n' && carriageReturns > 0) {
      // CR CR LF, from a file converted twice, is one line end too.
      carriageReturns = 0;
      return size;
    } else if (holdsControlZ || carriageReturns > 1) {
      line += holdsControlZ ? 0 : 1;
      tidied[size++] = holdsControlZ ? CONTROL_Z : (byte) '\n';
    }
    holdsControlZ = next == CONTROL_Z;
    carriageReturns = next == '\r' ? Math.min(carriageReturns + 1, 2) : 0;
    if (!holdsControlZ && carriageReturns < 2) {
      boolean endsLine = next == '\n' || next == '\r';
      line += endsLine ? 1 : 0;
      tidied[size++] = endsLine ? (byte) '\n' : next;
    }
    return size;
  }

  private void dropPadding(boolean isPadding, Decoder known) {
    if (!isPadding) {
      throw known.binary(line);
    } else if (!warnedOfPadding) {
      warnings.accept(
          name + ":" + line + ": NUL bytes are dropped as padding; check that the file is whole");
    }
    warnedOfPadding = true;
    nuls = 0;
  }
}
