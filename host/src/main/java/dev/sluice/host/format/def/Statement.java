package dev.sluice.host.format.def;

import java.util.List;

/**
 * One {@code key = value} of a file, with the lines that continue it. Offsets are into the file.
 *
 * @param index the N of {@code key__N}, or zero
 * @param words the value, split as the reader splits it
 * @param valueEnd where the value ends on the first line
 * @param comment what follows the value on the first line, from its # or !
 * @param end where the last line ends
 */
record Statement(
    String file,
    int line,
    String key,
    int index,
    List<String> words,
    Kind kind,
    int start,
    int valueStart,
    int valueEnd,
    String comment,
    int end) {

  enum Kind {
    ASSIGNMENT,
    /** A line with no key after a comment, which replaces the value of the key before it. */
    STRAY,
    /** The same after an empty line: LMD's reader takes it, and IOIPSL's does not. */
    DISPUTED
  }

  Statement endingAt(int later) {
    return new Statement(
        file, line, key, index, words, kind, start, valueStart, valueEnd, comment, later);
  }

  String place() {
    return file + ":" + line;
  }

  /** Whether the value is {@code N*value}. */
  boolean repeats() {
    return words.stream().anyMatch(word -> word.contains("*") && !DefValues.isQuoted(word));
  }

  /** The reader keeps a key's single value apart from its list, and prefers the single value. */
  boolean isSingle() {
    return index == 0 && (repeats() || (words.size() <= 1 && !comment.startsWith("!")));
  }
}
