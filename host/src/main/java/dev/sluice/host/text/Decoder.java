package dev.sluice.host.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.host.text.TextFiles.Saved;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Works out the encoding of one file's bytes, and decodes them without losing any. */
final class Decoder {
  private static final int SAMPLE_BYTES = 4096;
  private static final int EXCERPT_CHARACTERS = 15;
  private static final int MAX_ACCENTS_IN_A_ROW = 3;
  private static final char REPLACEMENT = '\uFFFD';

  /** UTF-32LE's mark begins with UTF-16LE's, so it comes first. */
  private static final String[][] MARKS = {
    {"\u00EF\u00BB\u00BF", "UTF-8"},
    {"\u00FF\u00FE\0\0", "UTF-32LE"},
    {"\0\0\u00FE\u00FF", "UTF-32BE"},
    {"\u00FF\u00FE", "UTF-16LE"},
    {"\u00FE\u00FF", "UTF-16BE"},
  };

  private static final String[][] OTHER_FORMATS = {
    {"PK\3\4", "a zip archive, such as an .xlsx or .ods workbook; export it as CSV or plain text"},
    {"\u00D0\u00CF\21\u00E0", "an .xls or .doc file; export it as CSV or plain text"},
    {"\37\u008B", "compressed with gzip; unpack it first"},
    {"%PDF-", "a PDF file"},
    {"{\\rtf", "rich text; save it as plain text"},
  };

  private final byte[] bytes;
  private final String name;
  private final String setting;
  private final Consumer<String> warnings;

  /** Null while it may be UTF-8 or a code page. */
  private final @Nullable Charset known;

  private final int markLength;

  Decoder(byte[] bytes, String name, Encoding encoding, Consumer<String> warnings) {
    this.bytes = bytes;
    this.name = name;
    this.setting = encoding.setting();
    this.warnings = warnings;
    String start = new String(bytes, 0, Math.min(bytes.length, 8), ISO_8859_1);
    String[] format = find(OTHER_FORMATS, start);
    if (format != null) {
      throw new SluiceError(ErrorClass.READ_FILE, name + " is not text, but " + format[1]);
    }
    String[] mark = find(MARKS, start);
    Charset stated = encoding.stated();
    markLength = mark == null ? 0 : mark[0].length();
    if (mark != null) {
      known = Charset.forName(mark[1]);
    } else if (stated == null || stated.name().equals("UTF-16") || stated.name().equals("UTF-32")) {
      Charset wide = wideByZeros();
      known = wide != null ? wide : stated;
    } else {
      known = stated;
    }
  }

  /** Whether CR and LF are single bytes that occur inside no other character. */
  boolean isNarrow() {
    return known == null || known.equals(UTF_8);
  }

  /** Decodes the first {@code end} bytes. */
  Saved decode(int end) {
    Charset charset = known == null ? UTF_8 : known;
    // The lenient constructor is much the fastest, and marks whatever it could not read.
    String text = new String(bytes, markLength, end - markLength, charset);
    if (text.indexOf('\0') >= 0) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          at(text, text.indexOf('\0'))
              + "there is a NUL byte, so this is a binary file or a damaged one"
              + (setting.isEmpty() ? "" : "; if it is text, " + fix()));
    }
    int bad = text.indexOf(REPLACEMENT) < 0 ? -1 : firstUnreadable(charset, end);
    if (bad < 0) {
      return new Saved(text, charset, markLength > 0);
    } else if (known != null) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          at(text, bad) + excerpt(text, bad) + " is not valid " + charset + "; " + fix());
    } else if (text.chars().anyMatch(c -> c > 0x7F && c != REPLACEMENT)) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          at(text, bad)
              + excerpt(text, bad)
              + " is not UTF-8, though other parts are: the encoding is mixed or unknown; "
              + fix());
    }
    return asWindows1252(end, bad);
  }

  private Saved asWindows1252(int end, int firstNotAscii) {
    Charset charset = Charset.forName("windows-1252");
    String text = new String(bytes, 0, end, charset);
    int bad = firstUnlikely(text);
    if (bad >= 0) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          at(text, bad)
              + excerpt(text, bad)
              + " is in an encoding other than UTF-8 and Windows-1252; "
              + fix());
    }
    warnings.accept(
        at(text, firstNotAscii)
            + "the encoding is not UTF-8, so it is read as Windows-1252, which gives "
            + excerpt(text, firstNotAscii)
            + "; if that is wrong, "
            + fix());
    return new Saved(text, charset, false);
  }

  /** Cyrillic or Greek, read as Windows-1252, gives runs of accents that no Western word has. */
  private static int firstUnlikely(String text) {
    int run = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      run = c > 0x7F && Character.isLetter(c) ? run + 1 : 0;
      if (c == REPLACEMENT || run > MAX_ACCENTS_IN_A_ROW) {
        return i;
      }
    }
    return -1;
  }

  /** Returns the position in the text of the first bytes that are no character, or -1. */
  private int firstUnreadable(Charset charset, int end) {
    CharsetDecoder strict = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes, markLength, end - markLength);
    CharBuffer out = CharBuffer.allocate(SAMPLE_BYTES);
    int position = 0;
    CoderResult result;
    do {
      result = strict.decode(in, out.clear(), true);
      position += out.position();
    } while (result.isOverflow());
    return result.isError() ? position : -1;
  }

  /** Digits, separators and line ends leave zeros at fixed places in a wide encoding. */
  private @Nullable Charset wideByZeros() {
    int units = Math.min(bytes.length, SAMPLE_BYTES) / 4;
    int[] zeros = new int[4];
    for (int i = 0; i < units * 4; i++) {
      zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
    }
    int even = zeros[0] + zeros[2];
    int odd = zeros[1] + zeros[3];
    if (even + odd <= units / 2) {
      return null;
    } else if (zeros[3] == units && zeros[2] > units / 2 && zeros[0] < units / 2) {
      return Charset.forName("UTF-32LE");
    } else if (zeros[0] == units && zeros[1] > units / 2 && zeros[3] < units / 2) {
      return Charset.forName("UTF-32BE");
    }
    return odd > 2 * even ? UTF_16LE : even > 2 * odd ? UTF_16BE : null;
  }

  private String fix() {
    return "save the file as UTF-8"
        + (setting.isEmpty() ? "" : ", or name its encoding with " + setting);
  }

  private String at(String text, int position) {
    long line = 1 + text.chars().limit(position).filter(c -> c == '\n').count();
    return name + ":" + line + ": ";
  }

  /** Quotes the word at a position. */
  private static String excerpt(String text, int position) {
    int start = Math.min(position, text.length());
    int end = start;
    while (start > 0 && position - start < EXCERPT_CHARACTERS && text.charAt(start - 1) > ' ') {
      start--;
    }
    while (end < text.length() && end - position < EXCERPT_CHARACTERS && text.charAt(end) > ' ') {
      end++;
    }
    return "\"" + text.substring(start, end) + "\"";
  }

  private static String @Nullable [] find(String[][] table, String start) {
    for (String[] entry : table) {
      if (start.startsWith(entry[0])) {
        return entry;
      }
    }
    return null;
  }
}
