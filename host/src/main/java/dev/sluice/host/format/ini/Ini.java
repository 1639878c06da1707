package dev.sluice.host.format.ini;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Scalars;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads and patches INI files, and others of {@code key = value} lines. A patch changes only
 * values.
 */
public final class Ini {
  private static final Pattern OTHER_FORMAT =
      Pattern.compile(
          "(?m)^[ \\t]*+(?:[&$][A-Za-z]\\w*+(?:\\s|$)(?![ \\t]*=)|<[?\\w])|\\A\\s*+\\{");

  private final Consumer<String> warnings;
  private final boolean fresh;
  private String text;

  private Ini(String text, Consumer<String> warnings) {
    this.text = text;
    this.warnings = warnings;
    this.fresh = text.isBlank();
  }

  /** Returns the values, with a map for each section. The last of a repeated key wins. */
  public static Observation read(String text) {
    Observation values = Observation.EMPTY;
    for (IniEntry entry : IniEntry.allIn(text)) {
      Object value =
          entry.quote().isEmpty() ? Scalars.fromCell(entry.value(text)) : entry.value(text);
      Observation section =
          values.get(entry.section()) instanceof Observation earlier ? earlier : Observation.EMPTY;
      values =
          entry.section().isEmpty()
              ? values.with(entry.key(), value)
              : values.with(entry.section(), section.with(entry.key(), value));
    }
    return values;
  }

  /** Takes {@code section.key}, a map for a section, or a key that only one section has. */
  public static String patch(
      String name, String text, Observation settings, Consumer<String> warnings) {
    if (OTHER_FORMAT.matcher(text).find()
        || (!text.isBlank() && IniEntry.allIn(text).isEmpty() && !text.contains("["))) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          name
              + ": this is not a file of key = value lines; give it a \"format\", or write it from a template");
    }
    Ini ini = new Ini(text, warnings);
    settings.forEach(ini::set);
    return ini.text;
  }

  private void set(String path, @Nullable Object value) {
    if (value instanceof Observation keys) {
      keys.forEach((key, item) -> set(path + "." + key, item));
      return;
    }
    List<IniEntry> all = IniEntry.allIn(text);
    boolean forShell = !all.isEmpty() && all.stream().allMatch(IniEntry::suitsShell);
    try {
      List<IniEntry> found = find(path, all);
      if (found.isEmpty()) {
        add(path, IniValues.spell(value, "", "", forShell), all);
      }
      // Readers differ in which line of a repeated key wins, so all are set, from the last up.
      for (int i = found.size() - 1; i >= 0; i--) {
        replace(found.get(i), path, value, all, forShell);
      }
    } catch (IllegalArgumentException e) {
      throw new SluiceError(
          ErrorClass.INPUT_VALIDATION, "cannot set \"" + path + "\": " + e.getMessage(), e);
    }
  }

  private void replace(
      IniEntry entry, String path, @Nullable Object value, List<IniEntry> all, boolean forShell) {
    int end = entry.valueEnd();
    int lineEnd = LineIndex.end(text, end);
    boolean bare = entry.quote().isEmpty();
    if (entry.continues()) {
      throw new IllegalArgumentException(
          "its value runs over several lines; write the file from a template");
    } else if (bare
        && value instanceof String given
        && given.contains("=")
        && all.stream()
            .anyMatch(other -> other.valueStart() > end && other.valueStart() <= lineEnd)) {
      throw new IllegalArgumentException("its line holds other settings; set each by its key");
    }
    String old = entry.value(text);
    if (bare) {
      old = old.substring(0, IniValues.replacedLength(old, value));
      warnOfLoss(path, old, value);
    }
    boolean beforeComment = bare && old.isEmpty() && end < lineEnd;
    text =
        text.substring(0, entry.valueStart())
            + IniValues.spell(value, old, entry.quote(), forShell)
            + (beforeComment ? " " : "")
            + text.substring(entry.valueStart() + old.length());
  }

  /** Such a value may be more than one setting, or a number with its explanation. */
  private void warnOfLoss(String path, String old, @Nullable Object value) {
    boolean isMore =
        value instanceof String given
            ? !given.contains("=") && old.matches(".*[\\h,;]\\w++\\h*+=.*")
            : old.matches(".*\\h.*")
                && !old.startsWith("[")
                && IniValues.leadingNumbers(old) < old.length()
                && !(value instanceof List);
    if (isMore) {
      warnings.accept("setting \"" + path + "\" replaces all of " + Excerpts.of(old));
    }
  }

  private static List<IniEntry> find(String path, List<IniEntry> all) {
    List<Predicate<IniEntry>> ways =
        List.of(
            entry -> entry.path().equals(path),
            entry -> entry.key().equals(path),
            entry -> entry.path().equalsIgnoreCase(path),
            entry -> entry.key().equalsIgnoreCase(path));
    List<IniEntry> found =
        ways.stream()
            .map(way -> all.stream().filter(way).toList())
            .filter(some -> !some.isEmpty())
            .findFirst()
            .orElse(List.of());
    List<String> paths = found.stream().map(IniEntry::path).distinct().toList();
    if (paths.size() > 1) {
      throw new IllegalArgumentException(
          "say which of " + String.join(" and ", paths) + " is meant");
    }
    return found;
  }

  /** A new key goes after the last line of its section, or in a new section at the end. */
  private void add(String path, String value, List<IniEntry> all) {
    if (!path.matches("[\\p{L}\\d_][\\p{L}\\d_. /-]*+")) {
      throw new IllegalArgumentException("that is not the name of a key");
    }
    int dot = path.lastIndexOf('.');
    boolean sectioned =
        fresh || text.lines().anyMatch(line -> IniEntry.SECTION.matcher(line).matches());
    String section = sectioned && dot > 0 ? path.substring(0, dot) : "";
    String ending = LineIndex.ending(text);
    String line =
        path.substring(section.isEmpty() ? 0 : dot + 1)
            + (all.isEmpty() ? " = " : all.get(all.size() - 1).separator())
            + value
            + ending;
    if (!fresh) {
      List<String> known =
          all.stream().flatMap(entry -> Stream.of(entry.path(), entry.key())).toList();
      String hint =
          Names.misspelt(path, known).map(near -> "; was \"" + near + "\" meant?").orElse("");
      warnings.accept("\"" + path + "\" is added as a new key" + hint);
    }
    text = LineIndex.terminated(text);
    int end = section.isEmpty() ? 0 : -1;
    boolean inside = section.isEmpty();
    for (int at = 0; at < text.length(); at = LineIndex.next(text, at)) {
      String written = LineIndex.from(text, at);
      Matcher heading = IniEntry.SECTION.matcher(written);
      inside = heading.matches() ? heading.group(1).strip().equalsIgnoreCase(section) : inside;
      end = inside && !written.matches("\\s*+(?:[#;!].*)?") ? LineIndex.next(text, at) : end;
    }
    text =
        end < 0
            ? text + "[" + section + "]" + ending + line
            : text.substring(0, end) + line + text.substring(end);
  }
}
