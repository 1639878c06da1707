package dev.sluice.host.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one place where the bytes of a user's file become text.
 *
 * <p>Each method takes the file's {@code name} as the user wrote it, for messages, and tells {@code
 * warnings} when the encoding had to be inferred. Each throws a {@link SluiceError} if the file
 * cannot be read, is too large, or is not text.
 */
public final class TextFiles {
  public static final int MAX_BYTES = 1_000_000_000;

  /** The JDK stages each read in a native buffer of the same size. */
  private static final int CHUNK_BYTES = 1 << 16;

  /**
   * What the user has said of a file's encoding. A byte-order mark overrules it.
   *
   * @param stated null to detect it
   * @param setting how to state it, such as {@code --encoding}; empty if there is no way
   */
  public record Encoding(@Nullable Charset stated, String setting) {
    public static final Encoding DETECT = new Encoding(null, "");
  }

  /** A file's exact text, line ends included, and how it was saved. */
  public record Saved(String text, Charset charset, boolean hasByteOrderMark) {
    /** Returns the first line end in the text, or LF if it has none. */
    public String lineEnd() {
      int carriageReturn = text.indexOf('\r');
      int lineFeed = text.indexOf('\n');
      if (carriageReturn < 0 || (lineFeed >= 0 && lineFeed < carriageReturn)) {
        return "\n";
      }
      return lineFeed == carriageReturn + 1 ? "\r\n" : "\r";
    }

    /** Returns the bytes of other text, saved in the same way. Its line ends are left alone. */
    public byte[] encode(String changed, String name) {
      try {
        ByteBuffer bytes =
            charset
                .newEncoder()
                .encode(CharBuffer.wrap(hasByteOrderMark ? '\uFEFF' + changed : changed));
        byte[] exact = new byte[bytes.remaining()];
        bytes.get(exact);
        return exact;
      } catch (CharacterCodingException | UnsupportedOperationException e) {
        throw new SluiceError(
            ErrorClass.WRITE_FILE,
            name
                + " is saved as "
                + charset
                + ", which cannot hold the new text; save it as UTF-8");
      }
    }
  }

  private TextFiles() {}

  /** Returns a file's text, without a byte-order mark and with LF for every line end. */
  public static String read(Path file, String name, Consumer<String> warnings) {
    return read(file, name, Encoding.DETECT, warnings);
  }

  public static String read(Path file, String name, Encoding encoding, Consumer<String> warnings) {
    return decode(bytes(file, name), name, encoding, warnings);
  }

  /** Like {@link #read}, for bytes from elsewhere, which it may overwrite. */
  public static String decode(
      byte[] bytes, String name, Encoding encoding, Consumer<String> warnings) {
    Decoder decoder = new Decoder(bytes, name, encoding, warnings);
    if (decoder.isNarrow()) {
      // Done in place, so that a large file is not copied again.
      return decoder.decode(unifyLineEnds(bytes)).text();
    }
    byte[] narrow = decoder.decode(bytes.length).text().getBytes(UTF_8);
    return new String(narrow, 0, unifyLineEnds(narrow), UTF_8);
  }

  /** Reads a file that is to be changed and written back in kind. */
  public static Saved load(Path file, String name, Encoding encoding, Consumer<String> warnings) {
    byte[] bytes = bytes(file, name);
    return new Decoder(bytes, name, encoding, warnings).decode(bytes.length);
  }

  /** Returns the encoding with a name such as {@code latin1}, {@code cp850} or {@code utf-16}. */
  public static Optional<Charset> charset(String name) {
    for (String spelling : new String[] {name, name.replaceAll("-sig$|[-_ ]", "")}) {
      try {
        return Optional.of(Charset.forName(spelling));
      } catch (IllegalArgumentException unknown) {
        // The other spelling may be known.
      }
    }
    return Optional.empty();
  }

  public static SluiceError tooLarge(String name) {
    return new SluiceError(
        ErrorClass.LIMIT,
        name
            + " is larger than the limit of "
            + Quantities.describeBytes(MAX_BYTES)
            + "; split it");
  }

  private static byte[] bytes(Path file, String name) {
    try (InputStream in = Files.newInputStream(file)) {
      long size = Files.size(file);
      if (size > MAX_BYTES) {
        throw tooLarge(name);
      }
      byte[] bytes = new byte[(int) size];
      int length = 0;
      while (true) {
        if (length == bytes.length) {
          // A pipe has no size, and may never end.
          int next = in.read();
          if (next < 0) {
            return bytes;
          } else if (length == MAX_BYTES) {
            throw tooLarge(name);
          }
          bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, 2L * length + CHUNK_BYTES));
          bytes[length++] = (byte) next;
        }
        int count = in.read(bytes, length, Math.min(CHUNK_BYTES, bytes.length - length));
        if (count < 0) {
          return Arrays.copyOf(bytes, length);
        }
        length += count;
      }
    } catch (IOException e) {
      throw new SluiceError(ErrorClass.READ_FILE, "cannot read " + name + ": " + Excerpts.cause(e));
    }
  }

  /** Returns the new length. CR CR LF, from a file converted twice, is one line end too. */
  private static int unifyLineEnds(byte[] bytes) {
    // DOS programs end a file with Ctrl-Z.
    int end = bytes.length > 0 && bytes[bytes.length - 1] == 0x1A ? bytes.length - 1 : bytes.length;
    int from = 0;
    while (from < end && bytes[from] != '\r') {
      from++;
    }
    int to = from;
    while (from < end) {
      byte next = bytes[from++];
      if (next == '\r') {
        next = '\n';
        if (from < end && bytes[from] == '\n') {
          from++;
        } else if (from + 1 < end && bytes[from] == '\r' && bytes[from + 1] == '\n') {
          from += 2;
        }
      }
      bytes[to++] = next;
    }
    return to;
  }
}
