package dev.sluice.host.builtin;

import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.expression.Expression;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A named condition over a row's current, {@code previous.} and {@code first.} values. */
record Criterion(String name, Expression condition) {
  private static final String PREVIOUS = "previous.";
  private static final String FIRST = "first.";

  /** Reads {@code until}: one condition, or a map of them by name. */
  static List<Criterion> read(Section settings) {
    List<Criterion> criteria = new ArrayList<>();
    boolean named = settings.value("until") instanceof Observation;
    Section owner = named ? settings.section("until") : settings;
    for (String key :
        named ? owner.keys() : settings.has("until") ? List.of("until") : List.<String>of()) {
      String text = owner.requiredText(key);
      try {
        if (key.equals(Couple.MAXIMUM)) {
          owner.error(
              key, "\"" + key + "\" is what a result says when no criterion held; rename it");
        } else if (!text.isEmpty()) {
          criteria.add(new Criterion(key, Expression.parse(text)));
        }
      } catch (SluiceError e) {
        owner.error(key, e.summary());
      }
    }
    return criteria;
  }

  /** Whether it can be judged against the row that entered the loop, before any iteration. */
  boolean canCompareWith(Observation input) {
    return condition.names().stream()
        .filter(Criterion::looksBack)
        .allMatch(name -> input.get(fieldOf(name)) != null);
  }

  /** Returns the fields that it reads. A comparison is not about the count of iterations. */
  List<String> fields() {
    boolean compares = condition.names().stream().anyMatch(Criterion::looksBack);
    return condition.names().stream()
        .map(Criterion::fieldOf)
        .filter(field -> !compares || !field.equals(Couple.ITERATION))
        .distinct()
        .toList();
  }

  private static String fieldOf(String name) {
    return looksBack(name) ? name.substring(name.indexOf('.') + 1) : name;
  }

  private static boolean looksBack(String name) {
    return name.startsWith(PREVIOUS) || name.startsWith(FIRST);
  }

  boolean holds(Observation current, Observation previous, Observation first) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>(current);
    previous.forEach((field, value) -> values.put(PREVIOUS + field, value));
    first.forEach((field, value) -> values.put(FIRST + field, value));
    return condition.test(values);
  }
}
