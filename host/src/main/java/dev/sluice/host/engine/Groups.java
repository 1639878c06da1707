package dev.sluice.host.engine;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Splits rows by the values of some fields. */
final class Groups {
  private Groups() {}

  /** Returns the rows of each combination of values, in order of first appearance. */
  static Map<List<String>, List<Observation>> split(List<Observation> rows, List<String> fields) {
    Map<List<String>, List<Observation>> groups = new LinkedHashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      List<String> names = new ArrayList<>(fields.size());
      for (String field : fields) {
        names.add(groupName(rows.get(i), i, field));
      }
      groups.computeIfAbsent(names, unused -> new ArrayList<>()).add(rows.get(i));
    }
    return groups;
  }

  /** Nests the results of groups, one level for each field. */
  static Computed nest(Map<List<String>, Computed> groups) {
    Map<String, Map<List<String>, Computed>> byFirst = new LinkedHashMap<>();
    for (Map.Entry<List<String>, Computed> group : groups.entrySet()) {
      List<String> names = group.getKey();
      if (names.isEmpty()) {
        return group.getValue();
      }
      byFirst
          .computeIfAbsent(names.get(0), unused -> new LinkedHashMap<>())
          .put(names.subList(1, names.size()), group.getValue());
    }
    Map<String, Computed> children = new LinkedHashMap<>();
    byFirst.forEach((name, below) -> children.put(name, nest(below)));
    return Computed.parent(children);
  }

  private static String groupName(Observation row, int index, String field) {
    Object value = row.get(field);
    if (value == null || value.equals("") || value instanceof List || value instanceof Map) {
      throw new SluiceError(
          ErrorClass.INVALID_GROUPING,
          "cannot group by \""
              + field
              + "\": "
              + (row.containsKey(field)
                  ? "in row " + (index + 1) + " it is " + Excerpts.of(value)
                  : "row " + (index + 1) + " has no such field" + Names.hint(field, row.names())));
    }
    // 2.0 and 2 are one group.
    String name = Csv.cell(value);
    return value instanceof Double && name.endsWith(".0")
        ? name.substring(0, name.length() - 2)
        : name;
  }
}
