package dev.sluice.host.format.namelist;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.format.namelist.Group.Assignment;
import dev.sluice.host.format.namelist.Group.Item;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Reads and patches the text of a namelist file. Both throw a {@link SluiceError} with the line.
 *
 * @param decimalComma whether numbers are written {@code 1,5} and separated by semicolons
 */
public record Namelist(String name, boolean decimalComma, Consumer<String> warnings) {

  /** Returns each group's variables, by names in lower case. A repeated group gives a list. */
  public Observation read(String text) {
    List<Group> groups = new NamelistParser(this, text).groups();
    if (groups.isEmpty()) {
      throw new SluiceError(
          ErrorClass.READ_FILE, name + " has no namelist group: no line starts with &NAME");
    }
    warnOfDecimalCommas(text, groups);
    Map<String, List<Observation>> byName = new LinkedHashMap<>();
    for (Group group : groups) {
      byName.computeIfAbsent(group.name(), unused -> new ArrayList<>()).add(GroupValues.of(group));
    }
    Observation.Builder values = Observation.builder();
    byName.forEach((group, all) -> values.put(group, all.size() == 1 ? all.get(0) : all));
    return values.build();
  }

  /** Returns {@code text} with {@code settings}: a map for each group, or single variables. */
  public String patch(String text, Observation settings) {
    warnOfDecimalCommas(text, new NamelistParser(this, text).groups());
    return new NamelistPatcher(this, text).apply(settings);
  }

  String place(String text, int offset) {
    return name + ":" + LineIndex.number(text, offset);
  }

  /**
   * {@code 1,5} is two values, and a usual way to write them; suspect it if no real has a point.
   */
  private void warnOfDecimalCommas(String text, List<Group> groups) {
    List<Assignment> all = groups.stream().flatMap(group -> group.assignments().stream()).toList();
    boolean hasPoint =
        all.stream()
            .flatMap(assignment -> assignment.items().stream())
            .anyMatch(
                item ->
                    item.value() instanceof Double
                        && text.substring(item.start(), item.end()).contains("."));
    if (hasPoint || decimalComma) {
      return;
    }
    for (Assignment assignment : all) {
      List<Item> items = assignment.items();
      String pair =
          items.size() < 2 ? "" : text.substring(items.get(0).start(), items.get(1).end());
      boolean runsOn =
          items.size() > 2
              && items.get(1).end() + 1 == items.get(2).start()
              && text.charAt(items.get(1).end()) == ',';
      if (!runsOn && pair.matches("[+-]?\\d+,\\d+(?:[EeDd][+-]?\\d+)?")) {
        warnings.accept(
            "%s: %s is read as two values; if that is a decimal comma, set decimal: comma (--decimal comma)"
                .formatted(place(text, assignment.start()), pair));
        return;
      }
    }
  }
}
