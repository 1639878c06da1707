package dev.sluice.host.format.namelist;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.format.namelist.Group.Assignment;
import dev.sluice.host.format.namelist.Group.Item;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the groups of a file, and where each of their names and values is. */
final class NamelistParser {
  static final int MAX_VALUES = 2_000_000;

  private static final int MAX_DESIGNATOR_LENGTH = 500;
  private static final int MAX_WARNINGS = 20;
  private static final Pattern OPENING = Pattern.compile("[&$]([A-Za-z]\\w*+)(?=[\\s,/!]|\\z)");
  private static final Pattern TERMINATOR = Pattern.compile("(?i)/|[&$]end\\b|[&$](?=\\s|\\z)");
  private static final Pattern DESIGNATOR =
      Pattern.compile("([A-Za-z](?:[\\w%]++|[ \t]*+\\([-+\\d:, \t]*+\\))*+)\\s*+=");
  private static final Pattern REPEAT = Pattern.compile("(\\d++)\\*");

  /** Between values: a comment right after a comma or the equals sign, or a comma on a new line. */
  private static final Pattern GFORTRAN_SKIPS =
      Pattern.compile("(?:(?<==)|[ \t]*+,)[ \t]*+!|(?<!=)[ \t]*+[\r\n]\\s*+,");

  private final Namelist file;
  private final String text;
  private final Literals literals;
  private final List<String> comments = new ArrayList<>();
  private int at;
  private boolean inGroup;
  private long values;
  private int warningCount;

  NamelistParser(Namelist file, String text) {
    this.file = file;
    this.text = text;
    this.literals = new Literals(file.decimalComma());
  }

  List<Group> groups() {
    List<Group> groups = new ArrayList<>();
    // Fortran looks for a group's name anywhere in a line, even behind a #.
    Map<String, Integer> hidden = new HashMap<>();
    for (skipBlanks(); at < text.length(); skipBlanks()) {
      Matcher opening = here(OPENING);
      if (opening.lookingAt() && !opening.group(1).equalsIgnoreCase("end")) {
        inGroup = true;
        Group group = group(opening);
        inGroup = false;
        groups.add(group);
        Integer earlier = hidden.remove(group.name());
        if (earlier != null) {
          warn(
              earlier,
              "gfortran reads &%s from this line, and not the group below; start a comment with !"
                  .formatted(group.name()));
        }
        continue;
      }
      Matcher within = OPENING.matcher(LineIndex.from(text, at).split("!", -1)[0]);
      if (within.find()) {
        hidden.putIfAbsent(within.group(1).toLowerCase(Locale.ROOT), at);
      }
      if (!groups.isEmpty() && designatorHere().lookingAt()) {
        warn(at, "this is outside any group, so the program does not read it");
      } else if (text.charAt(at) == '&' && !here(TERMINATOR).lookingAt()) {
        warn(at, "this starts no group; write its name directly after the &");
      }
      at = LineIndex.end(text, at);
    }
    return groups;
  }

  private Group group(Matcher opening) {
    int start = at;
    String lower = opening.group(1).toLowerCase(Locale.ROOT);
    at = opening.end();
    List<Assignment> assignments = new ArrayList<>();
    while (true) {
      skipBlanks();
      Matcher terminator = here(TERMINATOR);
      Matcher designator = designatorHere();
      if (terminator.lookingAt()) {
        checkSlash();
        at = terminator.end();

        return new Group(lower, start, terminator.start(), assignments);
      } else if (at == text.length()) {
        throw mistake(start, opening.group() + " is not closed; end it with a line that holds /");
      } else if (here(OPENING).lookingAt()) {
        // Released models ship such files, in which the group is never read or its error ignored.
        warn(start, opening.group() + " is not closed by /, so the program may refuse it");
        return new Group(lower, start, at, assignments);
      } else if (text.charAt(at) == literals.separator()) {
        at++;
      } else if (designator.lookingAt()) {
        assignments.add(assignment(designator));
      } else {
        throw mistake(at, "expected NAME = VALUE or a comment after !, but found " + restOfLine());
      }
    }
  }

  /** A slash ends the group even in a path or a fraction, and hides all that follows. */
  private void checkSlash() {
    boolean slash = text.charAt(at) == '/' && at + 1 < text.length();
    boolean startsLine = LineIndex.before(text, at).isBlank();
    if (slash && !startsLine && Character.isLetterOrDigit(text.charAt(at + 1))) {
      throw mistake(at, "this / ends the group; put a path in quotes, and work out a fraction");
    }
  }

  private Assignment assignment(Matcher written) {
    int start = at;
    Designator designator = Designator.parse(written.group(1));
    if (designator == null) {
      throw mistake(at, Excerpts.of(written.group(1)) + " is not a variable, element or component");
    }
    at = written.end();
    int end = at;
    int commentCount = 0;
    boolean expectsValue = true;
    List<Item> items = new ArrayList<>();
    comments.clear();
    for (skipBlanks(); !endsValues(); skipBlanks()) {
      if (text.charAt(at) != literals.separator()) {
        checkGap(items.isEmpty() ? written.end() : items.get(items.size() - 1).end());
        items.add(item());
        commentCount = comments.size();
        expectsValue = false;
      } else {
        if (expectsValue) {
          items.add(new Item(null, 1, at, at, at));
        }
        expectsValue = true;
        at++;
      }
      end = at;
    }
    while (!items.isEmpty()
        && items.get(items.size() - 1).start() == items.get(items.size() - 1).end()) {
      items.remove(items.size() - 1);
    }
    List<String> among = List.copyOf(comments.subList(0, commentCount));
    return new Assignment(designator, start, written.end(), end, items, among);
  }

  private void checkGap(int from) {
    if (GFORTRAN_SKIPS.matcher(text).region(from, at).useTransparentBounds(true).lookingAt()) {
      warn(
          from,
          "gfortran 12 reads an empty value here, which shifts the rest;"
              + " give a comment its own line, and put a comma right after its value");
    }
  }

  private boolean endsValues() {
    if (at == text.length()) {
      return true;
    }
    char c = text.charAt(at);
    return c == '/'
        || c == '&'
        || c == '$'
        || (Character.isLetter(c) && designatorHere().lookingAt());
  }

  private Item item() {
    int start = at;
    int count = 1;
    Matcher repeat = here(REPEAT);
    if (repeat.lookingAt()) {
      count = repeat.group(1).length() > 9 ? Integer.MAX_VALUE : Integer.parseInt(repeat.group(1));
      at = repeat.end();
    }
    values += count;
    if (count == 0) {
      throw mistake(start, "a repeat count cannot be zero");
    } else if (values > MAX_VALUES) {
      throw new SluiceError(
          ErrorClass.LIMIT, file.name() + " holds more than " + MAX_VALUES + " values");
    } else if (endsWord()) {
      return new Item(null, count, start, at, at);
    }
    int valueStart = at;
    char first = text.charAt(at);
    try {
      Object value = first == '\'' || first == '"' ? quoted(first) : literals.read(word(first));
      if (!endsWord()) {
        throw mistake(at, "expected a separator after the value, but found " + restOfLine());
      } else if (value instanceof String word && first != '\'' && first != '"') {
        warn(start, Excerpts.of(word) + " is taken for text, which most programs need in quotes");
      }
      return new Item(value, count, start, valueStart, at);
    } catch (IllegalArgumentException e) {
      throw mistake(start, String.valueOf(e.getMessage()));
    }
  }

  private String word(char first) {
    int start = at;
    if (first == '(') {
      at = text.indexOf(')', at) < 0 ? LineIndex.end(text, at) : text.indexOf(')', at) + 1;
    }
    while (!endsWord()) {
      at++;
    }
    return text.substring(start, at);
  }

  /** Text may run over lines, whose ends are not part of it. */
  private String quoted(char quote) {
    int start = at;
    StringBuilder value = new StringBuilder();
    for (at++; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == quote && (++at == text.length() || text.charAt(at) != quote)) {
        if (!endsWord() && LineIndex.end(text, start) < at) {
          break;
        }
        return value.toString();
      } else if (!LineIndex.isBreak(c)) {
        value.append(c);
      }
    }
    throw mistake(start, "the text that starts here has no closing " + quote);
  }

  private boolean endsWord() {
    return at == text.length()
        || " \t\r\n\f/!$&".indexOf(text.charAt(at)) >= 0
        || text.charAt(at) == literals.separator();
  }

  private void skipBlanks() {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c == '!' || (inGroup && c == '#' && LineIndex.before(text, at).isBlank())) {
        // MITgcm drops the lines that start with # before Fortran sees them.
        int end = LineIndex.end(text, at);
        comments.add((c == '#' ? "!" : "") + text.substring(at, end));
        at = end;
      } else if (c == '\u00A0' || c == '\u202F') {
        throw mistake(at, "a no-break space is no blank to Fortran; replace it with a space");
      } else if (" \t\r\n\f".indexOf(c) >= 0) {
        at++;
      } else {
        return;
      }
    }
  }

  private Matcher here(Pattern pattern) {
    return pattern.matcher(text).region(at, text.length());
  }

  private Matcher designatorHere() {
    return DESIGNATOR.matcher(text).region(at, Math.min(text.length(), at + MAX_DESIGNATOR_LENGTH));
  }

  private String restOfLine() {
    return Excerpts.of(LineIndex.from(text, at).strip());
  }

  private void warn(int offset, String message) {
    if (++warningCount <= MAX_WARNINGS) {
      file.warnings().accept(file.place(text, offset) + ": " + message);
    }
  }

  private SluiceError mistake(int offset, String problem) {
    return new SluiceError(ErrorClass.READ_FILE, file.place(text, offset) + ": " + problem);
  }
}
