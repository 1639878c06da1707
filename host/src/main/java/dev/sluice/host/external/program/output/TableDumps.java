package dev.sluice.host.external.program.output;

import dev.sluice.host.columns.RowLists;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.protocol.Observation;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The ways in which pandas and R print a whole table as one map, which would pass for one row. */
final class TableDumps {
  private static final String PANDAS = "with pandas, print(table.to_json(orient=\"records\"))";
  private static final String R =
      "in R, jsonlite::toJSON(table, digits = NA) or yaml::as.yaml(table, column.major = FALSE)";

  private TableDumps() {}

  static void refuse(Observation map, List<Observation> sent) throws ProcessFailure {
    if (map.isEmpty()
        || !map.values().stream().allMatch(TableDumps::isNested)
        || sent.stream()
            .anyMatch(row -> map.names().stream().anyMatch(name -> isNested(row.get(name))))) {
      return;
    }
    if (map.get("data") instanceof List
        && (map.containsKey("columns") || map.containsKey("schema"))) {
      throw refusal("its rows under \"data\"", PANDAS);
    } else if (map.values().stream().allMatch(Observation.class::isInstance)
        && map.names().stream().allMatch(TableDumps::isIndex)) {
      throw refusal("a map of rows by their index", PANDAS);
    }
    Object first = map.valueAt(0);
    boolean aligned = map.values().stream().allMatch(column -> haveSameIndex(first, column));
    int length =
        first instanceof Observation cells
            ? cells.size()
            : ((List<?>) Objects.requireNonNull(first)).size();
    boolean indexed =
        first instanceof Observation cells
            && !cells.isEmpty()
            && cells.names().stream().allMatch(TableDumps::isIndex);
    boolean echoes = !Collections.disjoint(map.names(), RowLists.fields(sent));
    boolean asLong = length == sent.size() && (indexed || (length > 1 && first instanceof List));
    if (aligned && (echoes || asLong || (indexed && map.size() > 1))) {
      throw refusal("a map of columns", first instanceof List ? R + "; " + PANDAS : PANDAS);
    }
  }

  private static boolean isNested(@Nullable Object value) {
    return value instanceof List || value instanceof Observation;
  }

  private static boolean haveSameIndex(@Nullable Object left, @Nullable Object right) {
    return left instanceof Observation cells
        ? right instanceof Observation others && cells.keySet().equals(others.keySet())
        : left instanceof List<?> list
            && right instanceof List<?> other
            && list.size() == other.size();
  }

  private static boolean isIndex(String key) {
    return !key.isEmpty() && key.chars().allMatch(Character::isDigit);
  }

  private static ProcessFailure refusal(String layout, String calls) {
    return StdoutReader.unreadable(
            "printed " + layout + ", and not a list of rows",
            calls + "; if it is meant as one row, print it in a list")
        .permanent();
  }
}
