package dev.sluice.host.builtin;

import dev.sluice.SluiceError;
import dev.sluice.host.expression.Expression;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers the words that a manifest's settings use as names of fields. */
final class FieldNames {
  private static final Set<String> ROWS = Set.of("inputs", "observations", "outputs");

  /** The keys whose values are names of fields, or expressions. */
  private static final Set<String> NAMING =
      Set.of(
          "denominator",
          "from",
          "functional-unit",
          "group",
          "input-parameter",
          "input-parameters",
          "mapping",
          "metrics",
          "numerator",
          "parameter",
          "query",
          "regroup");

  private final Set<String> names = new LinkedHashSet<>();

  private FieldNames() {}

  static Set<String> usedIn(Observation manifest) {
    FieldNames found = new FieldNames();
    found.visit(manifest, "");
    return found.names;
  }

  private void visit(@Nullable Object value, String key) {
    if (value instanceof Observation map) {
      if (key.equals("query") || key.equals("inputs") || key.equals("outputs")) {
        names.addAll(map.names());
      }
      boolean valuesAreNames =
          key.equals("query") || key.equals("mapping") || key.equals("formulas");
      map.forEach((inner, item) -> visit(item, valuesAreNames ? key : inner));
    } else if (value instanceof List<?> list && !ROWS.contains(key)) {
      list.forEach(item -> visit(item, key));
    } else if (value instanceof String text) {
      if (key.equals("formulas") || Expression.isMarked(text)) {
        addNamesOf(text);
      } else if (NAMING.contains(key)) {
        names.add(text);
      } else if (key.equals("method") && text.startsWith("Sci")) {
        names.addAll(List.of("carbon", "vCPUs", "memory", "ssd", "hdd", "gpu", "usage-ratio"));
      }
    }
  }

  private void addNamesOf(String expression) {
    try {
      names.addAll(Expression.parse(expression).names());
    } catch (SluiceError e) {
      // Whatever uses it will say so.
    }
  }
}
