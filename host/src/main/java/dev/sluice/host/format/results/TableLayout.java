package dev.sluice.host.format.results;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.format.results.RowSource.Input;
import dev.sluice.host.format.results.TablePages.Line;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tells a printed table's rows from its titles and headers, and cuts them into words. */
final class TableLayout {
  record Body(List<String> names, List<Line> rows) {}

  private static final Pattern BLANKS = Pattern.compile("\\h+");

  private static final Pattern BEFORE_MINUS = Pattern.compile("(?<=[\\d.])(?=-\\d*\\.)");

  private final Cells cells;
  private final List<String> columns;
  private final List<Integer> widths = new ArrayList<>();
  private final TablePages pages;

  TableLayout(Section section, Cells cells) {
    this.cells = cells;
    columns = FormatSettings.oneOrMore(section, "columns");
    pages = new TablePages(section);
    for (Object width : section.list("widths")) {
      if (width instanceof Long count && count > 0 && count <= 10_000) {
        widths.add(count.intValue());
      } else {
        section.error("widths", "each width must be a whole number from 1 to 10000");
      }
    }
    if (new HashSet<>(columns).size() < columns.size()) {
      section.error("columns", "two columns have the same name");
    } else if (!widths.isEmpty() && !columns.isEmpty() && widths.size() != columns.size()) {
      section.error("widths", "give one width for each of the " + columns.size() + " columns");
    }
  }

  Body find(String text, Input input) {
    List<Line> data = new ArrayList<>();
    List<String> names = columns;
    // Programs print their header again now and then, and a new page repeats the title too.
    Set<List<String>> headings = new HashSet<>();
    for (List<Line> page : pages.in(text, input)) {
      List<Line> lines = page.stream().filter(line -> !line.isDashes()).toList();
      int first = firstRow(lines);
      if (first == lines.size()) {
        continue;
      }
      if (columns.isEmpty()) {
        names = names(lines, first, names, input);
      }
      if (first > 0 && !headings.contains(split(lines.get(first - 1).text()))) {
        warnOfLostRow(lines, first, input);
      }
      headings.add(names);
      int start = page.indexOf(lines.get(first));
      page.subList(0, start).forEach(line -> headings.add(split(line.text())));
      boolean underRow = false;
      for (Line line : page.subList(start, page.size())) {
        List<String> words = split(line.text());
        boolean isRule = headings.contains(words) && line.text().contains("--");
        underRow =
            line.isDashes()
                ? underRow && words.size() == names.size() && !isRule
                : !line.isComment() && !headings.contains(words);
        if (underRow) {
          data.add(line);
        }
      }
    }
    if (data.isEmpty()) {
      throw input.error(" has no row with a number");
    }
    return new Body(names, data);
  }

  /** Rows start at the first line with a number, or above it where they have gaps for numbers. */
  private int firstRow(List<Line> lines) {
    int first = 0;
    while (first < lines.size() && !hasFigure(lines.get(first))) {
      first++;
    }
    List<String> model = first < lines.size() ? split(lines.get(first).text()) : List.of();
    while (first > 0
        && !model.isEmpty()
        && !lines.get(first - 1).isComment()
        && hasGapsFor(split(lines.get(first - 1).text()), model, first == 1)) {
      first--;
    }
    return first;
  }

  private boolean hasFigure(Line line) {
    return !line.isComment()
        && ((!columns.isEmpty() && cells.textFields().containsAll(columns))
            || split(line.text()).stream().anyMatch(Cells::isFigure));
  }

  /** Under fixed widths a title has blanks there too, so a row must stand below some other line. */
  private boolean hasGapsFor(List<String> words, List<String> model, boolean topmost) {
    return words.size() == model.size()
        && !isUnits(words)
        && !(topmost && (columns.isEmpty() || words.contains("")))
        && IntStream.range(0, words.size())
            .allMatch(i -> !Cells.isFigure(model.get(i)) || Cells.isGap(words.get(i)));
  }

  private static boolean isUnits(List<String> words) {
    return words.stream().allMatch(word -> word.matches("[(\\[].*|-|"))
        && !words.stream().allMatch(Cells::isOddNumber);
  }

  /** Returns the names for a page, which must be those of the {@code earlier} pages, if any. */
  private List<String> names(List<Line> lines, int first, List<String> earlier, Input input) {
    int count = split(lines.get(first).text()).size();
    Line header = header(lines.subList(0, first), count);
    List<String> names = header == null ? List.of() : headerWords(header);
    if (earlier.isEmpty() && header == null) {
      input.warn(" has no header with a name for each column; give columns");
      return IntStream.rangeClosed(1, count).mapToObj(number -> "column-" + number).toList();
    } else if (header != null && !names.equals(earlier) && !Collections.disjoint(names, earlier)) {
      throw input.error(
          ":%s: the columns are %s, but %s on the first page; read each kind of page by itself, or give columns"
              .formatted(header.number(), String.join(" ", names), String.join(" ", earlier)));
    }
    return earlier.isEmpty() ? names : earlier;
  }

  /** The header is the nearest line above the rows with as many words, not counting units. */
  private @Nullable Line header(List<Line> above, int count) {
    for (int i = above.size() - 1; i >= 0; i--) {
      List<String> words = headerWords(above.get(i));
      if (words.size() == count && !isUnits(words) && new HashSet<>(words).size() == count) {
        return above.get(i);
      }
    }
    return null;
  }

  private List<String> headerWords(Line line) {
    return split(line.text().replaceFirst("^(\\h*)[#!]", "$1 "));
  }

  /** A row with no plain number looks like a heading, and so may be the line above the rows. */
  private void warnOfLostRow(List<Line> lines, int first, Input input) {
    Line line = lines.get(first - 1);
    List<String> words = split(line.text());
    List<String> model = split(lines.get(first).text());
    List<Line> above = lines.subList(0, first - 1);
    if (line.isComment() || isUnits(words) || words.equals(columns)) {
      return;
    } else if (words.size() != model.size()) {
      if (header(above, model.size()) != null) {
        input.warn(
            ":"
                + line.number()
                + ": this line under the header is not read; if it is a row with a blank cell, give widths");
      }
      return;
    }
    boolean hasOddNumber =
        IntStream.range(0, words.size())
            .anyMatch(i -> Cells.isFigure(model.get(i)) && Cells.isOddNumber(words.get(i)));
    // Rows that are all numbers leave little doubt that a line of different words names them.
    boolean isLikeRow =
        hasOddNumber || !model.stream().allMatch(Cells::isFigure) || Set.copyOf(words).size() == 1;
    boolean hasOtherHeader =
        header(above.stream().filter(other -> !other.isComment()).toList(), model.size()) != null;
    if (line.number() + 1 == lines.get(first).number()
        && (hasOtherHeader ? isLikeRow : hasOddNumber && !columns.isEmpty())) {
      input.warn(
          ":"
              + line.number()
              + ": this line has no plain number, so it is taken for a heading and not a row;"
              + " if that is right, set skip to pass over the titles");
    }
  }

  List<String> split(String text) {
    List<String> words = new ArrayList<>();
    int at = 0;
    for (int width : widths) {
      words.add(text.substring(at, Math.min(text.length(), at + width)).strip());
      at = Math.min(text.length(), at + width);
    }
    for (String word : BLANKS.split(text.substring(at))) {
      // A minus sign may take the place of the blank between two numbers.
      List<String> parts =
          word.lastIndexOf('-') > 0 ? List.of(BEFORE_MINUS.split(word)) : List.of();
      if (parts.size() > 1
          && parts.stream().allMatch(part -> FortranNumbers.printed(part) != null)) {
        words.addAll(parts);
      } else if (!word.isEmpty()) {
        words.add(word);
      }
    }
    return words;
  }
}
