package dev.sluice.host.format.results;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.results.TablePages.Line;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Reads columns that are set apart by blanks, or have fixed widths. */
final class ColumnReader implements RowSource {
  private final Encoding encoding;
  private final Cells cells;
  private final TableLayout layout;

  ColumnReader(Section section, Encoding encoding, Cells cells) {
    this.encoding = encoding;
    this.cells = cells;
    layout = new TableLayout(section, cells);
  }

  @Override
  public List<Observation> rows(Input input) {
    TableLayout.Body body = layout.find(input.printed(encoding), input);
    return typed(body.names(), body.rows(), input);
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
    List<String> words = layout.split(line.text());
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
}
