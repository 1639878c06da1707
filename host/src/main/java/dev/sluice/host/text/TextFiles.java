package dev.sluice.host.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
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
 * Reads a user's file whole, as text.
 *
 * <p>Each method takes the file's {@code name} as the user wrote it, for messages, and tells {@code
 * warnings} when the encoding had to be inferred. Each throws a {@link SluiceError} if the file
 * cannot be read, is too large, or is not text.
 */
public final class TextFiles {
  public static final int MAX_BYTES = 1_000_000_000;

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
    return load(file, name, encoding, TextStream.Mode.LINES, warnings).text();
  }

  /** Like {@link #read}, for bytes from elsewhere. */
  public static String decode(
      byte[] bytes, String name, Encoding encoding, Consumer<String> warnings) {
    try {
      return whole(
              new TextStream(
                  new ByteArrayInputStream(bytes), name, encoding, TextStream.Mode.LINES, warnings),
              bytes.length,
              name)
          .text();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a file that is to be changed and written back in kind. */
  public static Saved load(Path file, String name, Encoding encoding, Consumer<String> warnings) {
    return load(file, name, encoding, TextStream.Mode.EXACT, warnings);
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

  private static Saved load(
      Path file, String name, Encoding encoding, TextStream.Mode mode, Consumer<String> warnings) {
    try (InputStream in = Files.newInputStream(file)) {
      long size = Files.size(file);
      return whole(new TextStream(in, name, encoding, mode, warnings, size), size, name);
    } catch (IOException e) {
      throw ByteSource.of(file, name).failure(e);
    }
  }

  /** A pipe has no size, and may never end. */
  private static Saved whole(TextStream text, long likelySize, String name) throws IOException {
    if (likelySize > MAX_BYTES) {
      throw tooLarge(name);
    }
    byte[] bytes = new byte[(int) likelySize + 1];
    int length = 0;
    for (int count = 0; count >= 0; count = text.read(bytes, length, bytes.length - length)) {
      length += count;
      if (length > MAX_BYTES) {
        throw tooLarge(name);
      } else if (length == bytes.length) {
        bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES + 1L, 2L * length));
      }
    }
    return new Saved(new String(bytes, 0, length, UTF_8), text.charset(), text.hasByteOrderMark());
  }
}
