package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes block YAML that readers of both 1.1 and 1.2 read back unchanged, one scalar to a line.
 * Library emitters quote for one version only, and are several times slower.
 */
final class YamlWriter {
  private static final Set<String> RESERVED =
      Set.of("y", "n", "yes", "no", "on", "off", "true", "false", "null");

  /** Readers look no further than 1024 characters for the colon after a key. */
  private static final int MAX_IMPLICIT_KEY_LENGTH = 1000;

  private static final int MAX_REMEMBERED_SHAPES = 1024;
  private static final int RECENT_VALUE_BITS = 14;

  private final OutputStream out;
  private final byte[] buffer = new byte[1 << 15];
  private final IdentityHashMap<List<String>, byte[][]> encodedNames = new IdentityHashMap<>();
  private final @Nullable Object[] recentValues = new Object[1 << RECENT_VALUE_BITS];
  private final byte[][] recentEncodings = new byte[1 << RECENT_VALUE_BITS][];
  private int size;

  YamlWriter(OutputStream out) {
    this.out = out;
  }

  void document(@Nullable Object value) throws IOException {
    value(value, 0);
    drain();
    out.flush();
  }

  /** Writes a value whose first line is already indented. */
  private void value(@Nullable Object value, int indent) throws IOException {
    if (value instanceof Observation map && !map.isEmpty()) {
      map(map, indent);
    } else if (value instanceof List<?> list && !list.isEmpty()) {
      boolean first = true;
      for (Object item : list) {
        spaces(first ? 0 : indent);
        first = false;
        put('-');
        put(' ');
        value(item, indent + 2);
      }
    } else {
      put(scalar(value).getBytes(UTF_8));
      put('\n');
    }
  }

  private void map(Observation map, int indent) throws IOException {
    byte[][] names = encode(map.names());
    for (int i = 0; i < names.length; i++) {
      spaces(i == 0 ? 0 : indent);
      if (names[i].length > MAX_IMPLICIT_KEY_LENGTH) {
        put('?');
        put(' ');
        put(names[i]);
        put('\n');
        spaces(indent);
      } else {
        put(names[i]);
      }
      put(':');
      Object value = map.valueAt(i);
      // Testing for these final classes first spares most values a slow test for an interface.
      if (value instanceof Double || value instanceof Long || value instanceof String) {
        put(endOfLine(value));
        continue;
      }
      if (isBlock(value)) {
        put('\n');
        spaces(indent + 2);
      } else {
        put(' ');
      }
      value(value, indent + 2);
    }
  }

  /** Returns what follows a key's colon. Values recur, as each output repeats its input. */
  private byte[] endOfLine(Object value) {
    int hash = value.hashCode() * 0x9E3779B9;
    int slot = hash >>> (Integer.SIZE - RECENT_VALUE_BITS);
    byte[] encoded = recentEncodings[slot];
    if (encoded == null || !value.equals(recentValues[slot])) {
      byte[] scalar = scalar(value).getBytes(UTF_8);
      encoded = new byte[scalar.length + 2];
      encoded[0] = ' ';
      System.arraycopy(scalar, 0, encoded, 1, scalar.length);
      encoded[scalar.length + 1] = '\n';
      recentValues[slot] = value;
      recentEncodings[slot] = encoded;
    }
    return encoded;
  }

  private static boolean isBlock(@Nullable Object value) {
    return (value instanceof Observation map && !map.isEmpty())
        || (value instanceof List<?> list && !list.isEmpty());
  }

  private byte[][] encode(List<String> names) {
    byte[][] encoded = encodedNames.get(names);
    if (encoded == null) {
      encoded = new byte[names.size()][];
      for (int i = 0; i < encoded.length; i++) {
        encoded[i] = text(names.get(i)).getBytes(UTF_8);
      }
      if (encodedNames.size() >= MAX_REMEMBERED_SHAPES) {
        encodedNames.clear();
      }
      encodedNames.put(names, encoded);
    }
    return encoded;
  }

  private static String scalar(@Nullable Object value) {
    if (value instanceof String text) {
      return text(text);
    } else if (value instanceof Double number) {
      if (Double.isFinite(number)) {
        return Scalars.spell(number);
      }
      return number.isNaN() ? ".nan" : number > 0 ? ".inf" : "-.inf";
    } else if (value instanceof Number || value instanceof Boolean || value == null) {
      return String.valueOf(value);
    } else if (value instanceof List || value instanceof Observation) {
      return value instanceof Map ? "{}" : "[]";
    }
    throw new IllegalArgumentException("not an observation's value: " + value.getClass());
  }

  private static String text(String text) {
    int length = text.length();
    boolean plain = length > 0 && startsPlain(text.charAt(0));
    for (int i = 0; i < length; ) {
      char unit = text.charAt(i);
      int c = unit < 0x80 ? unit : text.codePointAt(i);
      i += Character.charCount(c);
      if (needsEscape(c)) {
        return doubleQuoted(text);
      }
      if (c == ':' || c == ' ') {
        plain &= i < length && text.charAt(i) != (c == ':' ? ' ' : '#');
      }
    }
    if (plain && (length > 5 || !RESERVED.contains(text.toLowerCase(Locale.ROOT)))) {
      return text;
    }
    return "'" + text.replace("'", "''") + "'";
  }

  /** No number, date or indicator of either YAML version starts with these. */
  private static boolean startsPlain(char c) {
    return Character.isLetter(c) || c == '/' || c == '$';
  }

  private static boolean needsEscape(int c) {
    if (c < 0x7F) {
      return c < ' ';
    }
    return c <= 0xA0
        || c == 0x2028
        || c == 0x2029
        || (c >= 0xD800 && c <= 0xDFFF)
        || c == 0xFEFF
        || c == 0xFFFE
        || c == 0xFFFF;
  }

  private static String doubleQuoted(String text) {
    StringBuilder quoted = new StringBuilder(text.length() + 16).append('"');
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      switch (c) {
        case '\n' -> quoted.append("\\n");
        case '\t' -> quoted.append("\\t");
        case '"', '\\' -> quoted.append('\\').append((char) c);
        default -> {
          if (needsEscape(c)) {
            quoted.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
          } else {
            quoted.appendCodePoint(c);
          }
        }
      }
    }
    return quoted.append('"').toString();
  }

  private void spaces(int count) throws IOException {
    if (size + count > buffer.length) {
      drain();
    }
    Arrays.fill(buffer, size, size + count, (byte) ' ');
    size += count;
  }

  private void put(char ascii) throws IOException {
    if (size == buffer.length) {
      drain();
    }
    buffer[size++] = (byte) ascii;
  }

  private void put(byte[] bytes) throws IOException {
    if (size + bytes.length > buffer.length) {
      drain();
      if (bytes.length > buffer.length) {
        out.write(bytes);
        return;
      }
    }
    System.arraycopy(bytes, 0, buffer, size, bytes.length);
    size += bytes.length;
  }

  private void drain() throws IOException {
    out.write(buffer, 0, size);
    size = 0;
  }
}
