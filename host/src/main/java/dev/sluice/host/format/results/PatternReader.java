package dev.sluice.host.format.results;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.host.text.TimedText;
import dev.sluice.protocol.Observation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes a row of each match's named groups. Several patterns' matches are set side by side. */
final class PatternReader implements RowSource {
  private static final Duration BASE_TIME = Duration.ofSeconds(10);
  private static final int CHARACTERS_PER_EXTRA_SECOND = 1_000_000;

  /** A reference to a group, an escape or a class to pass over, or the start of a named group. */
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\\\k<([^>]+)>|\\\\Q.*?\\\\E|\\\\.|\\[(?:\\\\.|[^]\\\\])++]|\\(\\?P?<([^=!>][^>]*)>");

  /** What a program prints in place of a number once it has blown up. */
  private static final String LOST_NUMBER = "\\*{2,99}+|[-+]?\\b(?i:nan|inf|infinity)\\b";

  private static final List<String> SIGNS_OF_LOSS =
      List.of("**", "NaN", "nan", "NAN", "Inf", "inf", "INF");
  private static final Pattern ONE_LINE_WITH_A_WORD =
      Pattern.compile("\\s*+[^\\w\\n]*+\\w.*+\\s*+");

  /**
   * Java allows only letters and digits in a group's name, so group N is renamed gN.
   *
   * @param lenient the same pattern, in which each group also takes a {@link #LOST_NUMBER}
   */
  private record Search(
      String written,
      Pattern pattern,
      Pattern lenient,
      List<String> fields,
      boolean openAfter,
      boolean openBefore) {
    @Override
    public String toString() {
      return "the pattern " + Excerpts.shorten(written, 200);
    }
  }

  private static final Pattern CUT_EXPONENT = Pattern.compile("[EeDd][+-]?$");
  private static final Pattern START_OF_NUMBER = Pattern.compile("(?s).?\\d|\\d\\.|[\\s=:]?-");

  /** What would go on to be more of a number, after its first digits. */
  private static final Pattern REST_OF_NUMBER =
      Pattern.compile(
          "\\d|\\.\\d|\\.?[EeDd][+-]?\\d|,\\d{3}(?!\\d)|(?<=\\.\\d{1,20})[+-]\\d{3}(?![\\d.])");

  /** Where each group of a match starts and ends, and where the match does. */
  private record GroupSpans(List<Integer> offsets, int start, int end) {
    String group(int index, String text) {
      int from = offsets.get(2 * index);
      return from < 0 ? "" : text.substring(from, offsets.get(2 * index + 1));
    }
  }

  private final List<Search> searches = new ArrayList<>();
  private final Encoding encoding;
  private final Cells cells;
  private final RowSelection take;

  PatternReader(Section section, Encoding encoding, Cells cells, RowSelection take) {
    this.encoding = encoding;
    this.cells = cells;
    this.take = take;
    section.require("pattern");
    Set<String> seen = new HashSet<>();
    for (String written : FormatSettings.oneOrMore(section, "pattern")) {
      try {
        Search search = compile(written);
        searches.add(search);
        if (search.fields().isEmpty()) {
          section.error("pattern", "the pattern needs a named group, such as (?<energy>\\S+)");
        }
        search.fields().stream()
            .filter(field -> !seen.add(field))
            .forEach(field -> section.error("pattern", "two groups are named \"" + field + "\""));
      } catch (PatternSyntaxException e) {
        section.error("pattern", "this is no regular expression: " + e.getDescription());
      }
    }
    if (section.value("pattern") instanceof List<?> list && list.isEmpty()) {
      section.error("pattern", "the list of patterns is empty");
    }
  }

  private static Search compile(String written) {
    List<String> fields = new ArrayList<>();
    String renamed =
        TOKEN
            .matcher(written)
            .replaceAll(
                token -> {
                  if (token.group(2) != null) {
                    fields.add(token.group(2));
                    return "(?<g" + (fields.size() - 1) + ">";
                  }
                  return Matcher.quoteReplacement(
                      token.group(1) != null
                          ? "\\k<g" + fields.indexOf(token.group(1)) + ">"
                          : token.group());
                });
    String lenient =
        TOKEN
            .matcher(renamed)
            .replaceAll(
                token ->
                    Matcher.quoteReplacement(
                        token.group() + (token.group(2) == null ? "" : LOST_NUMBER + "|")));
    // A wildcard around a group may swallow the rest of a number; other text there was asked for.
    return new Search(
        written,
        Pattern.compile(renamed, Pattern.MULTILINE),
        Pattern.compile(lenient, Pattern.MULTILINE),
        fields,
        written.matches("(?s).*\\)(\\.|\\\\S)[*+].*"),
        written.matches("(?s)\\(\\?P?<.*|.*(\\.|\\\\[SDW])[*+]\\??\\(\\?P?<.*"));
  }

  @Override
  public List<Observation> rows(Input input) {
    String text = input.printed(encoding);
    return rows(
        text,
        input.name(),
        BASE_TIME.plusSeconds(text.length() / CHARACTERS_PER_EXTRA_SECOND),
        input.warnings());
  }

  List<Observation> rows(String text, String name, Duration limit, Consumer<String> warnings) {
    List<List<GroupSpans>> matches = new ArrayList<>();
    Cells judged = cells;
    for (Search search : searches) {
      List<GroupSpans> all = find(search, search.pattern(), text, name, limit);
      if (all.isEmpty()) {
        throw new SluiceError(
            ErrorClass.REGEX_MISMATCH, "nothing in " + name + " matches " + search);
      }
      missedMatch(search, all, text, name, limit)
          .ifPresent(
              offset ->
                  warnings.accept(
                      name
                          + ":"
                          + LineIndex.number(text, offset)
                          + ": the pattern passes over this line, which has asterisks, NaN or"
                          + " infinity for a number; match any word, with \\S+"));
      matches.add(take.from(all));
      for (int f = 0; f < search.fields().size(); f++) {
        int group = f;
        String field = search.fields().get(f);
        judged =
            judged.judging(
                field,
                all.stream().map(match -> match.group(group, text)).toList(),
                warning -> warnings.accept(name + ": " + warning));
        if (!cells.textFields().contains(field)
            && take.from(all).stream().anyMatch(match -> cutsNumber(search, match, group, text))) {
          warnings.accept(
              name
                  + ": the pattern takes only a part of a number for \""
                  + field
                  + "\"; match all of it, as (?<"
                  + field
                  + ">\\S+) does, or name the field under text");
        }
      }
    }
    int count = matches.stream().mapToInt(List::size).max().orElse(0);
    if (matches.stream().anyMatch(found -> found.size() != 1 && found.size() != count)) {
      throw new SluiceError(
          ErrorClass.REGEX_MISMATCH,
          name
              + ": the patterns match "
              + matches.stream().map(List::size).toList()
              + " times, which makes no rows; set take: first or take: last");
    }
    List<Observation> rows = new ArrayList<>();
    Observation.Builder row = Observation.builder();
    for (int i = 0; i < count; i++) {
      for (int s = 0; s < searches.size(); s++) {
        GroupSpans match = matches.get(s).get(matches.get(s).size() == 1 ? 0 : i);
        List<String> fields = searches.get(s).fields();
        for (int f = 0; f < fields.size(); f++) {
          int start = match.offsets().get(2 * f);
          String cell = match.group(f, text);
          row.put(
              fields.get(f),
              judged.read(fields.get(f), cell, () -> name + ":" + LineIndex.number(text, start)));
        }
      }
      rows.add(row.build());
    }
    return rows;
  }

  /** Returns where a wanted match would end, if the pattern took a number that is lost. */
  private Optional<Integer> missedMatch(
      Search search, List<GroupSpans> all, String text, String name, Duration limit) {
    if (SIGNS_OF_LOSS.stream().noneMatch(text::contains)) {
      return Optional.empty();
    }
    List<Integer> numeric =
        IntStream.range(0, search.fields().size())
            .filter(group -> !cells.textFields().contains(search.fields().get(group)))
            .filter(group -> Cells.isFigure(all.get(0).group(group, text).strip()))
            .boxed()
            .toList();
    if (numeric.isEmpty()) {
      return Optional.empty();
    }
    List<GroupSpans> lenient =
        find(search, search.lenient(), text, name, limit).stream()
            .filter(
                match ->
                    numeric.stream().allMatch(g -> Cells.isFigure(match.group(g, text).strip())))
            // Asterisks that stand alone or have a line to themselves are a banner.
            .filter(
                match ->
                    ONE_LINE_WITH_A_WORD.matcher(text).region(match.start(), match.end()).matches())
            .toList();
    Set<Integer> found = all.stream().map(GroupSpans::end).collect(Collectors.toSet());
    return (lenient.isEmpty() ? lenient : take.from(lenient))
        .stream().map(GroupSpans::end).filter(end -> !found.contains(end)).findFirst();
  }

  /** Whether a group has left digits, an exponent or a sign that the pattern does not ask for. */
  private static boolean cutsNumber(Search search, GroupSpans match, int group, String text) {
    String taken = match.group(group, text);
    if (FortranNumbers.printed(CUT_EXPONENT.matcher(taken).replaceFirst("")) == null) {
      return false;
    }
    int start = match.offsets().get(2 * group);
    int end = match.offsets().get(2 * group + 1);
    boolean openAfter = end == match.end() || search.openAfter();
    boolean shared =
        Collections.frequency(match.offsets(), start) > 1
            || Collections.frequency(match.offsets(), end) > 1;
    String before = text.substring(Math.max(0, start - 2), start);
    return !shared
        && ((openAfter
                && REST_OF_NUMBER
                    .matcher(text)
                    .region(end, text.length())
                    .useTransparentBounds(true)
                    .lookingAt())
            || (search.openBefore() && START_OF_NUMBER.matcher(before).matches()));
  }

  private static List<GroupSpans> find(
      Search search, Pattern pattern, String text, String name, Duration limit) {
    List<GroupSpans> all = new ArrayList<>();
    String slow =
        search
            + " on "
            + name
            + " took more than "
            + limit.toSeconds()
            + "s; avoid repeats within repeats";
    TimedText timed =
        new TimedText(text, limit, () -> {}, () -> new SluiceError(ErrorClass.LIMIT, slow));
    Matcher matcher = pattern.matcher(timed);
    try {
      while (matcher.find()) {
        List<Integer> offsets = new ArrayList<>();
        for (int f = 0; f < search.fields().size(); f++) {
          offsets.add(matcher.start("g" + f));
          offsets.add(matcher.end("g" + f));
        }
        all.add(new GroupSpans(offsets, matcher.start(), matcher.end()));
      }
    } catch (StackOverflowError e) {
      throw new SluiceError(
          ErrorClass.LIMIT, search + " repeats a group too often; use a class such as [\\s\\S]*");
    }
    return all;
  }
}
