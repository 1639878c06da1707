package dev.sluice.protocol.codec;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.Map;

/**
 * Turns what Python's {@code print} makes of rows into JSON, as it flows. It is nearly YAML, but
 * YAML would read {@code None} as text and keep the backslashes of a string's escapes.
 */
final class PythonLiterals extends Reader {
  private static final int MAX_WORD_LENGTH = Scalars.MAX_NUMBER_LENGTH;
  private static final Map<String, String> WORDS =
      Map.of(
          "None", "null",
          "True", "true",
          "False", "false",
          "np.True_", "true",
          "np.False_", "false",
          "nan", "NaN",
          "inf", "Infinity",
          "-inf", "-Infinity");

  private final BufferedReader source;
  private final StringBuilder pending = new StringBuilder();

  /** What each open parenthesis closes with: a tuple is a list, and NumPy's wrapper nothing. */
  private final StringBuilder closings = new StringBuilder();

  PythonLiterals(Reader source) {
    this.source = new BufferedReader(source);
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    boolean more = true;
    while (more && pending.length() < length) {
      more = translateToken();
    }
    int count = Math.min(length, pending.length());
    pending.getChars(0, count, buffer, offset);
    pending.delete(0, count);
    return count == 0 && length > 0 ? -1 : count;
  }

  /** What is not Python is passed on as it is, for the JSON parser to refuse. */
  private boolean translateToken() throws IOException {
    int c = source.read();
    if (c == '\'' || c == '"') {
      string(c);
    } else if (c == '(') {
      pending.append('[');
      closings.append(']');
    } else if (c == ')' && !closings.isEmpty()) {
      pending.append(closings.charAt(closings.length() - 1));
      closings.setLength(closings.length() - 1);
    } else if (isWordPart(c)) {
      word(c);
    } else if (c >= 0 && !(c == ',' && peek() == ')')) {
      pending.append((char) c);
    }
    return c >= 0;
  }

  private void word(int first) throws IOException {
    StringBuilder letters = new StringBuilder().append((char) first);
    while (isWordPart(peek()) && letters.length() <= MAX_WORD_LENGTH) {
      letters.append((char) source.read());
    }
    String word = letters.toString();
    if (peek() == '(' && word.matches("np\\.(u?int\\d+|float\\d+|str_)")) {
      source.read();
      closings.append(' ');
    } else {
      pending.append(WORDS.getOrDefault(word, word));
    }
  }

  private void string(int quote) throws IOException {
    pending.append('"');
    for (int c = source.read(); c != quote; c = source.read()) {
      if (c < 0) {
        return;
      } else if (c == '\\') {
        escape(source.read());
      } else {
        pending.append(c == '"' ? "\\\"" : (char) c);
      }
    }
    pending.append('"');
  }

  private void escape(int c) throws IOException {
    if (c == 'x') {
      pending.append("\\u00");
    } else if (c == 'U') {
      StringBuilder digits = new StringBuilder();
      while (digits.length() < 8 && Character.digit(peek(), 16) >= 0) {
        digits.append((char) source.read());
      }
      long codePoint = digits.length() == 8 ? Long.parseLong(digits.toString(), 16) : -1;
      boolean valid = codePoint >= 0 && codePoint <= Character.MAX_CODE_POINT;
      pending.append(valid ? Character.toString((int) codePoint) : "\\U");
    } else if (c >= 0) {
      pending.append(c == '\'' ? "'" : "\\" + (char) c);
    }
  }

  private int peek() throws IOException {
    source.mark(1);
    int next = source.read();
    source.reset();
    return next;
  }

  private static boolean isWordPart(int c) {
    return c >= 0 && (Character.isLetterOrDigit(c) || "._+-".indexOf(c) >= 0);
  }

  @Override
  public void close() {
    // The source belongs to the caller.
  }
}
