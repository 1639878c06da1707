package dev.sluice.host.format.fortran;

/** Finds lines in text whose line ends, of any kind, must be kept as they are. */
public final class LineIndex {
  private LineIndex() {}

  /** Returns the line end that {@code text} uses first, or a line feed. */
  public static String ending(String text) {
    int end = end(text, 0);
    return end == text.length() ? "\n" : text.substring(end, next(text, end));
  }

  /** Returns where the line that holds {@code offset} starts. */
  public static int start(String text, int offset) {
    int start = offset;
    while (start > 0 && !isBreak(text.charAt(start - 1))) {
      start--;
    }
    return start;
  }

  /** Returns where the line that holds {@code offset} ends, before its line end. */
  public static int end(String text, int offset) {
    int end = offset;
    while (end < text.length() && !isBreak(text.charAt(end))) {
      end++;
    }
    return end;
  }

  /** Returns what stands before {@code offset} on its line. */
  public static String before(String text, int offset) {
    return text.substring(start(text, offset), offset);
  }

  /** Returns the rest of the line from {@code offset}, without its line end. */
  public static String from(String text, int offset) {
    return text.substring(offset, end(text, offset));
  }

  /** Returns where the next line starts, or the length of the text. */
  public static int next(String text, int offset) {
    int end = end(text, offset);
    return Math.min(text.length(), end + (text.startsWith("\r\n", end) ? 2 : 1));
  }

  /** Returns the number of the line that holds {@code offset}, counted from one. */
  public static int number(String text, int offset) {
    int line = 1;
    for (int at = 0; end(text, at) < offset; at = next(text, at)) {
      line++;
    }
    return line;
  }

  /** Returns {@code text} so that a new line can follow it. */
  public static String terminated(String text) {
    return text.isEmpty() || isBreak(text.charAt(text.length() - 1)) ? text : text + ending(text);
  }

  public static boolean isBreak(char c) {
    return c == '\n' || c == '\r';
  }
}
