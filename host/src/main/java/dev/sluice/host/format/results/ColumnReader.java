package dev.sluice.host.format.results;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.format.results.TablePages.Line;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads columns that are set apart by blanks, or have fixed widths. */
final class ColumnReader implements RowSource {
  private static final Pattern BLANKS = Pattern.compile("\\h+");

  private static final Pattern BEFORE_MINUS = Pattern.compile("(?<=[\\d.])(?=-\\d*\\.)");

  private final Encoding encoding;
  private final Cells cells;
  private final List<String> columns;
  private final List<Integer> widths = new ArrayList<>();
  private final TablePages pages;

  ColumnReader(Section section, Encoding encoding, Cells cells) {
    this.encoding = encoding;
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

  @Override
  public List<Observation> rows(Input input) {
    List<Line> data = new ArrayList<>();
    List<String> names = columns;
    for (List<Line> lines : pages.in(input.printed(encoding), input)) {
      int first = firstRow(lines);
      if (first == lines.size()) {
        continue;
      }
      names = names.isEmpty() ? header(lines, first, input) : names;
      // Programs print their header again now and then, and a new page repeats the title too.
      Set<List<String>> repeated = new HashSet<>(List.of(names));
      lines.subList(0, first).forEach(line -> repeated.add(split(line.text())));
      lines.subList(first, lines.size()).stream()
          .filter(line -> !line.isComment() && !repeated.contains(split(line.text())))
          .forEach(data::add);
    }
    if (data.isEmpty()) {
      throw input.error(" has no row with a number");
    }
    return typed(names, data, input);
  }

  private List<Observation> typed(List<String> names, List<Line> lines, Input input) {
    List<List<String>> table = lines.stream().map(line -> words(line, names, input)).toList();
    Cells judged = cells;
    BitSet numeric = new BitSet();
    for (int i = 0; i < names.size(); i++) {
      int position = i;
      List<String> column = table.stream().map(words -> words.get(position)).toList();
      judged = judged.judging(names.get(i), column, warning -> input.warn(": " + warning));
      numeric.set(
          i,
          !judged.textFields().contains(names.get(i)) && column.stream().anyMatch(Cells::isFigure));
    }
    List<Observation> rows = new ArrayList<>();
    Observation.Builder builder = Observation.builder();
    Map<String, Object> firstValues = new HashMap<>();
    for (List<String> words : table) {
      int line = lines.get(rows.size()).number();
      Supplier<String> place = () -> input.name() + ":" + line;
      for (int i = 0; i < names.size(); i++) {
        String name = names.get(i);
        Object value =
            numeric.get(i) && Cells.isGap(words.get(i))
                ? null
                : judged.read(name, words.get(i), place);
        Object above = value == null ? null : firstValues.putIfAbsent(name, value);
        if (above != null && (value instanceof Number) != (above instanceof Number)) {
          throw input.error(
              ":%s: \"%s\" is %s, but %s above"
                      .formatted(line, name, Excerpts.of(value), Excerpts.of(above))
                  + "; bound the table with skip, after or until, or name the column under text");
        }
        builder.put(name, value);
      }
      rows.add(builder.build());
    }
    return rows;
  }

  private List<String> words(Line line, List<String> names, Input input) {
    List<String> words = split(line.text());
    if (words.size() == names.size()) {
      return words;
    }
    String place = input.name() + ":" + line.number();
    // Asterisks run into the number beside them, and are then the real cause.
    for (int i = 0; i < words.size(); i++) {
      cells.read(names.get(Math.min(i, names.size() - 1)), words.get(i), () -> place);
    }
    String found = words.size() + " in " + Excerpts.of(String.join(" ", words));
    throw input.error(
        ":%s: expected %s, but found %s"
                .formatted(line.number(), Excerpts.count(names.size(), "column"), found)
            + "; bound the table with skip, after or until, or give widths");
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
    return words.stream().allMatch(word -> word.matches("[(\\[].*|-|"));
  }

  /** The header is the nearest line above the rows with as many words, not counting units. */
  private List<String> header(List<Line> lines, int first, Input input) {
    int count = split(lines.get(first).text()).size();
    Line passed = null;
    for (int i = first - 1; i >= 0; i--) {
      List<String> words = split(lines.get(i).text().replaceFirst("^(\\h*)[#!]", "$1 "));
      if (words.size() == count && !isUnits(words) && new HashSet<>(words).size() == count) {
        if (passed != null) {
          input.warn(
              ":"
                  + passed.number()
                  + ": this line under the header is not read; if it is a row with a blank cell, give widths");
        }
        return words;
      }
      passed = isUnits(words) || lines.get(i).isComment() ? passed : lines.get(i);
    }
    input.warn(" has no header with a name for each column; give columns");
    return IntStream.rangeClosed(1, count).mapToObj(number -> "column-" + number).toList();
  }

  private List<String> split(String text) {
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
