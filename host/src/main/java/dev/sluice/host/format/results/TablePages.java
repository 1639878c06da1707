package dev.sluice.host.format.results;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.results.RowSource.Input;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the lines of a table in a longer text, by {@code after}, {@code skip} and {@code until}.
 */
final class TablePages {
  private static final Pattern RULE = Pattern.compile("[-=+_~|\\h]*");

  /** Short dashes are a rule under a header, but missing values under a row. */
  private static final Pattern SHORT_DASHES = Pattern.compile("(?:\\h*+--?+(?=\\h|$))++\\h*+");

  record Line(int number, String text) {
    boolean isDashes() {
      return SHORT_DASHES.matcher(text).matches();
    }

    boolean isComment() {
      return text.stripLeading().startsWith("#") || text.stripLeading().startsWith("!");
    }
  }

  private enum Wanted {
    LAST,
    ALL
  }

  private final int skip;
  private final @Nullable String after;
  private final @Nullable String until;
  private final Optional<Wanted> wanted;

  TablePages(Section section) {
    skip = section.integer("skip", 0).orElse(0);
    after = section.text("after").orElse(null);
    until = section.text("until").orElse(null);
    wanted = section.choice("pages", Wanted.class);
    if (wanted.isPresent() && after == null) {
      section.error("pages", "\"pages\" needs \"after\", the text that starts each page");
    }
  }

  /** Returns the lines of each page, less empty ones and the rules that cannot be rows. */
  List<List<Line>> in(String text, Input input) {
    List<String> all = text.replace("\f", "").lines().toList();
    String marker = after;
    if (marker == null) {
      return List.of(page(all, 0, all.size(), input));
    }
    int[] starts =
        IntStream.range(0, all.size()).filter(i -> all.get(i).contains(marker)).toArray();
    if (starts.length == 0) {
      throw input.error(" has no line with " + Excerpts.of(marker));
    } else if (starts.length > 1 && wanted.isEmpty()) {
      input.warn(
          " has several lines with "
              + Excerpts.of(marker)
              + ", and only the table after the last is read; set \"pages: all\" or \"pages: last\"");
    }
    int first = wanted.equals(Optional.of(Wanted.ALL)) ? 0 : starts.length - 1;
    return IntStream.range(first, starts.length)
        .mapToObj(
            i ->
                page(all, starts[i] + 1, i + 1 < starts.length ? starts[i + 1] : all.size(), input))
        .toList();
  }

  private List<Line> page(List<String> all, int from, int to, Input input) {
    List<Line> lines = new ArrayList<>();
    for (int i = (int) Math.min(to, (long) from + skip); i < to; i++) {
      String text = all.get(i);
      if (until != null
          && (until.isEmpty() ? text.isBlank() && !lines.isEmpty() : text.contains(until))) {
        return lines;
      } else if (!RULE.matcher(text).matches()
          || (!lines.isEmpty() && SHORT_DASHES.matcher(text).matches())) {
        lines.add(new Line(i + 1, text));
      }
    }
    if (until != null && !until.isEmpty() && to == all.size()) {
      throw input.error(" ends before a line with " + Excerpts.of(until));
    }
    return lines;
  }
}
