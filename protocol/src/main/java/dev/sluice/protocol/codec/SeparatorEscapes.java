package dev.sluice.protocol.codec;

import java.io.IOException;
import java.io.Reader;

/**
 * Works around snakeyaml-engine's refusal of the escapes {@code \L} and {@code \P}, which PyYAML
 * writes for the line and paragraph separators.
 *
 * <p>Only the parser knows whether a backslash stands between double quotes. So every such pair is
 * replaced by a stand-in of the same length, a backslash-free pair of Unicode noncharacters, and
 * {@link #restore} gives it its meaning once the scalar's style is known.
 */
final class SeparatorEscapes extends Reader {
  private static final char ESCAPE = '\uFDD0';
  private static final char LINE = '\uFDD1';
  private static final char PARAGRAPH = '\uFDD2';

  private final Reader source;
  private int heldBack = -1;

  /** Whether the next character follows a backslash that was already passed on. */
  private boolean escaped;

  SeparatorEscapes(Reader source) {
    this.source = source;
  }

  static String restore(String scalar, boolean doubleQuoted) {
    if (scalar.indexOf(ESCAPE) < 0) {
      return scalar;
    }
    return scalar
        .replace("" + ESCAPE + LINE, doubleQuoted ? "\u2028" : "\\L")
        .replace("" + ESCAPE + PARAGRAPH, doubleQuoted ? "\u2029" : "\\P");
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    int count;
    if (heldBack >= 0) {
      buffer[offset] = (char) heldBack;
      heldBack = -1;
      count = 1;
    } else {
      count = source.read(buffer, offset, length);
    }
    int end = offset + count;
    for (int at = offset; at < end; at++) {
      if (escaped || buffer[at] != '\\') {
        escaped = false;
        continue;
      }
      escaped = true;
      int next = at + 1 < end ? buffer[at + 1] : source.read();
      if (next == 'L' || next == 'P') {
        buffer[at] = ESCAPE;
        next = next == 'L' ? LINE : PARAGRAPH;
      }
      if (at + 1 < end) {
        buffer[at + 1] = (char) next;
      } else {
        heldBack = next;
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
