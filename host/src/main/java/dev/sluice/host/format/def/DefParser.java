package dev.sluice.host.format.def;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.def.Statement.Kind;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Splits one file into statements, and warns of lines that do not mean what they seem to. */
final class DefParser {
  static final int MAX_INDEX = 99_999;

  private static final Pattern HIDDEN_BLANK = Pattern.compile("[\t\u00A0\u202F\u200B\uFEFF]");
  private static final Pattern SEPARATORS = Pattern.compile("[ ,\t\u00A0\u202F]+");

  private final String file;
  private final String text;
  private final DefDialect dialect;
  private final Consumer<String> warnings;
  private final List<Statement> statements = new ArrayList<>();
  private int line;

  /** The key that a line without one is given to; empty before the first key. */
  private String lastKey = "";

  /** What a line without a key is here; an assignment if it continues the last one. */
  private Kind keyless = Kind.STRAY;

  private DefParser(String file, String text, DefDialect dialect, Consumer<String> warnings) {
    this.file = file;
    this.text = text;
    this.dialect = dialect;
    this.warnings = warnings;
  }

  static List<Statement> parse(
      String file, String text, DefDialect dialect, Consumer<String> warnings) {
    DefParser parser = new DefParser(file, text, dialect, warnings);
    for (int at = 0; at < text.length(); at = LineIndex.next(text, at)) {
      parser.line++;
      parser.readLine(at, LineIndex.end(text, at));
    }
    return parser.statements;
  }

  private void readLine(int start, int end) {
    String written = text.substring(start, end);
    String content = HIDDEN_BLANK.matcher(written).replaceAll(" ").strip();
    int equals = written.indexOf('=');
    if (DefValues.bytes(text.substring(start, commentStart(start, end)).stripTrailing())
        > dialect.maxLineBytes()) {
      warn(
          "the model loses the end of this line: LMD's reader keeps 100 characters, and IOIPSL's 257; put each value of a list on a line of its own");
    }
    if (content.isEmpty()) {
      keyless = Kind.DISPUTED;
    } else if (content.startsWith("#")) {
      keyless = keyless == Kind.DISPUTED ? keyless : Kind.STRAY;
    } else if (equals >= 0) {
      assignment(start, start + equals, end);
    } else if (lastKey.isEmpty()) {
      warn("this line has no key, and is ignored; start a comment with #");
    } else if (keyless == Kind.ASSIGNMENT) {
      continuation(start, end);
    } else {
      String reader = keyless == Kind.STRAY ? "the reader" : "LMD's reader, though not IOIPSL's,";
      warn(
          "this line has no key, so %s takes it as a new value of \"%s\"; start a comment with #"
              .formatted(reader, lastKey));
      add(lastKey, 0, keyless, start, start, end);
    }
  }

  private void assignment(int start, int equals, int end) {
    String written = text.substring(start, equals);
    String key = HIDDEN_BLANK.matcher(written).replaceAll(" ").strip();
    lastKey = "";
    if (key.contains(DefReader.INCLUDE)) {
      if (key.startsWith("!")) {
        warn("the model includes this file all the same; start a comment with #");
      }
      add(DefReader.INCLUDE, 0, Kind.ASSIGNMENT, start, equals + 1, end);
      return;
    } else if (HIDDEN_BLANK.matcher(written).find()) {
      warn(
          "the model does not see \"%s\": a tab or no-break space is beside it; use spaces"
              .formatted(key));
      return;
    } else if (key.isEmpty() || key.startsWith("!")) {
      warn("this line sets nothing; start a comment with #");
      return;
    }
    int index = 0;
    int underscores = key.indexOf("__");
    if (underscores >= 0) {
      index = index(key);
      if (index == 0) {
        throw fatal(
            "in \"" + Excerpts.shorten(key, 60) + "\", __ must be followed by an index from 1");
      }
      key = key.substring(0, underscores);
    }
    add(key, index, Kind.ASSIGNMENT, start, equals + 1, end);
  }

  /** Returns the N of {@code key__N}, or zero if there is no valid one. */
  static int index(String key) {
    int underscores = key.indexOf("__");
    String digits = underscores < 1 ? "" : key.substring(underscores + 2);
    return digits.matches("\\d{1,5}") ? Integer.parseInt(digits) : 0;
  }

  private void add(String key, int index, Kind kind, int start, int from, int end) {
    int valueStart = from;
    while (valueStart < end && text.charAt(valueStart) == ' ') {
      valueStart++;
    }
    int commentStart = commentStart(valueStart, end);
    String value = text.substring(valueStart, commentStart).stripTrailing();
    if (HIDDEN_BLANK.matcher(text.substring(valueStart, commentStart)).find()) {
      warn("the model may stop at the tab or no-break space in \"" + key + "\"; use spaces");
    }
    List<String> words = words(value);
    if (index > 0
        && !DefValues.isQuoted(value)
        && (words.size() > 1 || value.contains("*") || text.startsWith("!", commentStart))) {
      throw fatal(
          "\"%s__%s\" takes one value and nothing after it; give each value its own index, or leave the index out"
              .formatted(key, index));
    }
    int valueEnd = valueStart + value.length();
    String comment = text.substring(commentStart, end);
    statements.add(
        new Statement(
            file, line, key, index, words, kind, start, valueStart, valueEnd, comment, end));
    lastKey = key;
    keyless = Kind.ASSIGNMENT;
  }

  private void continuation(int start, int end) {
    String value = text.substring(start, commentStart(start, end));
    if (value.contains(",")) {
      throw fatal("a line that continues \"" + lastKey + "\" cannot hold commas; use spaces");
    }
    Statement last = statements.remove(statements.size() - 1);
    last.words().addAll(words(value));
    if (last.index() > 1) {
      warn(
          "the model counts this line from %s__1, and not from the index above it; give it its own index"
              .formatted(lastKey));
    }
    statements.add(last.endingAt(end));
  }

  private int commentStart(int from, int end) {
    for (int i = from; i < end; i++) {
      char c = text.charAt(i);
      if (c == '#' || (c == '!' && (i == from || Character.isWhitespace(text.charAt(i - 1))))) {
        return i;
      }
    }
    return end;
  }

  /** Commas are blanks, and blanks run together, even between quotes, which the reader keeps. */
  private static List<String> words(String value) {
    String spaced = SEPARATORS.matcher(value).replaceAll(" ").strip();
    if (spaced.isEmpty()) {
      return new ArrayList<>();
    }
    return new ArrayList<>(
        DefValues.isQuoted(spaced) ? List.of(spaced) : List.of(spaced.split(" ")));
  }

  private void warn(String message) {
    warnings.accept(file + ":" + line + ": " + message);
  }

  private SluiceError fatal(String problem) {
    return new SluiceError(
        ErrorClass.READ_FILE, file + ":" + line + ": the model would stop here: " + problem);
  }
}
