package dev.sluice.host.format.ini;

import dev.sluice.host.format.fortran.LineIndex;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One {@code key = value}. Offsets are into the file's text.
 *
 * @param section empty above the first
 * @param quote the quote around the value, which the offsets leave out; empty if there is none
 * @param continues whether the value goes on in the next line
 */
record IniEntry(
    String section,
    String key,
    String separator,
    int valueStart,
    int valueEnd,
    String quote,
    boolean continues) {
  private static final Pattern LINE =
      Pattern.compile(
          "([ \\t]*+)(?:export +)?([^\\s=:#;!][^=]*?)(\\h*+=\\h*+)|([ \\t]*+)([^\\s=:#;!][^=:]*?)(\\h*+:\\h*+)");

  /** A comment after a value needs a blank before it. A closing semicolon or comma stays too. */
  private static final Pattern AFTER_VALUE =
      Pattern.compile("(?:^|[ \\t]++)(?:[;#!]|//).*|[;,]?[ \\t]*+$");

  /** A value, what ends it, and the blanks before the equals sign of a further key. */
  private static final Pattern BEFORE_FURTHER =
      Pattern.compile(
          "(\"[^\"]*+\"|'[^']*+'|[^=\"'#!;%]*?[^\\s=\"'#!;%,])([,;]\\h*+|\\h++)(?=[A-Za-z_]\\w*+(\\h*+)=)");

  static final Pattern SECTION = Pattern.compile("[ \\t]*+\\[([^\\]]*+)\\].*");

  String path() {
    return section.isEmpty() ? key : section + "." + key;
  }

  boolean suitsShell() {
    return section.isEmpty() && separator.equals("=") && key.matches("\\w+");
  }

  String value(String text) {
    return text.substring(valueStart, valueEnd);
  }

  static List<IniEntry> allIn(String text) {
    List<IniEntry> entries = new ArrayList<>();
    String section = "";
    for (int at = 0; at < text.length(); at = LineIndex.next(text, at)) {
      String line = LineIndex.from(text, at);
      Matcher heading = SECTION.matcher(line);
      Matcher parts = LINE.matcher(line);
      if (heading.matches()) {
        section = heading.group(1).strip();
        continue;
      }
      for (int from = 0; parts.region(from, line.length()).lookingAt(); ) {
        from = section.isEmpty() ? nextKey(line, parts) : line.length();
        entries.add(parse(section, parts, line.substring(0, from), at, text));
      }
    }
    return entries;
  }

  /**
   * Returns where a further key starts on the line, or else its end. Only lines outside sections
   * have one. Text may well hold an equals sign, so it ends only before a spaced one: at a
   * semicolon, or at a comma after its first word.
   */
  private static int nextKey(String line, Matcher parts) {
    Matcher further = BEFORE_FURTHER.matcher(line).region(parts.end(), line.length());
    if (parts.group(2) == null || !further.lookingAt()) {
      return line.length();
    }
    String value = further.group(1);
    boolean isText =
        "\"'".indexOf(value.charAt(0)) < 0 && IniValues.leadingNumbers(value) < value.length();
    boolean isClear =
        !further.group(3).isEmpty()
            && (further.group(2).startsWith(";")
                ? !value.matches(".*\\h/[/*].*")
                : further.group(2).startsWith(",") && value.matches("\\H++"));
    return !isText || isClear ? further.end() : line.length();
  }

  private static IniEntry parse(
      String section, Matcher parts, String line, int offset, String text) {
    int first = parts.group(2) != null ? 1 : 4;
    int start = parts.end();
    char opening = start < line.length() ? line.charAt(start) : ' ';
    int closing = opening == '"' || opening == '\'' ? line.indexOf(opening, start + 1) : -1;
    boolean quoted = closing > 0 && AFTER_VALUE.matcher(line.substring(closing + 1)).matches();
    // With no blank after the equals sign, a # starts the value, as in a colour.
    int from =
        start < line.length() && !Character.isWhitespace(line.charAt(start - 1))
            ? start + 1
            : start;
    Matcher after =
        AFTER_VALUE.matcher(line).region(from, line.length()).useAnchoringBounds(from == start);
    int end = quoted ? closing : after.find() ? after.start() : line.length();
    String below = LineIndex.from(text, LineIndex.next(text, offset));
    boolean indented =
        below.length() - below.stripLeading().length()
                > line.length() - line.stripLeading().length()
            && !below.isBlank()
            && "#;![".indexOf(below.strip().charAt(0)) < 0
            && !LINE.matcher(below).lookingAt();
    return new IniEntry(
        section,
        parts.group(first + 1),
        parts.group(first + 2),
        offset + start + (quoted ? 1 : 0),
        offset + end,
        quoted ? String.valueOf(opening) : "",
        line.endsWith("\\") || indented);
  }
}
