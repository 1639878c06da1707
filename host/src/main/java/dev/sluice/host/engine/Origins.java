package dev.sluice.host.engine;

import dev.sluice.protocol.Observation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What a series' inputs settle about a returned row that repeats none of them. */
final class Origins {
  private final Observation everyField;
  private final List<String> alwaysShown;
  private final Map<Object, Observation> byTimestamp = new HashMap<>();
  private Observation common = Observation.EMPTY;

  Origins(List<Observation> rows, List<Observation> shown) {
    Set<String> names = new HashSet<>();
    Observation.Builder every = Observation.builder();
    for (int i = 0; i < rows.size(); i++) {
      Observation row = rows.get(i);
      row.names().stream().filter(names::add).forEach(name -> every.put(name, null));
      common = i == 0 ? row : agreed(common, row);
      Object timestamp = row.get("timestamp");
      if (timestamp != null) {
        byTimestamp.merge(timestamp, row, Origins::agreed);
      }
    }
    everyField = every.build();
    alwaysShown =
        everyField.names().stream()
            .filter(name -> shown.stream().allMatch(row -> row.containsKey(name)))
            .toList();
  }

  /** Returns a row with a field for every name in the series. */
  Observation everyField() {
    return everyField;
  }

  /** Whether {@code answer} is one more row of the series, and not a summary of another shape. */
  boolean isContinuedBy(Observation answer) {
    return alwaysShown.stream().allMatch(answer::containsKey);
  }

  /** Returns the fields on which all the inputs that {@code answer} may stem from agree. */
  Observation knownOf(Observation answer) {
    return byTimestamp.getOrDefault(answer.get("timestamp"), common);
  }

  /** Whether {@code answer} has a time of the inputs', which settles even what they lack. */
  boolean hasTimeOf(Observation answer) {
    return byTimestamp.containsKey(answer.get("timestamp"));
  }

  private static Observation agreed(Observation left, Observation right) {
    Observation agreed = left;
    for (String field : left.names()) {
      if (!right.containsKey(field) || !Objects.equals(left.get(field), right.get(field))) {
        agreed = agreed.without(field);
      }
    }
    return agreed;
  }
}
