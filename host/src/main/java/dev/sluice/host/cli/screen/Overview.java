package dev.sluice.host.cli.screen;

import static dev.sluice.host.result.ResultDocument.list;
import static dev.sluice.host.result.ResultDocument.map;

import dev.sluice.host.result.ResultDocument;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The answer of a run on one screen: its totals or, if it has none, its first rows. */
public final class Overview {
  private Overview() {}

  /**
   * Returns at most {@code height} lines, none wider than {@code width}. The first is a heading.
   *
   * @param unicode whether lines may be drawn with more than ASCII
   */
  public static List<String> of(Observation result, int width, int height, boolean unicode) {
    Observation record = map(ResultDocument.details(result), "record");
    String rootKey = ResultDocument.rootKey(result);
    ResultNode root =
        ResultNode.of(
            result.get("name") instanceof String name && !name.isBlank() ? name : rootKey,
            map(result, rootKey));
    Observation fields = map(record, "fields");
    Grid grid =
        root.metrics().isEmpty()
            ? FirstRows.of(root, written(record), fields, height)
            : TotalsTree.of(root, fields, height, unicode);
    return grid.lines(width, unicode);
  }

  /** Returns a field's name with its unit, if it has one. */
  static String heading(String field, Observation fields) {
    return map(fields, field).get("unit") instanceof String unit && !unit.equals("none")
        ? field + " (" + unit + ")"
        : field;
  }

  /** Returns the fields that steps wrote, those of observing last. */
  private static Set<String> written(Observation record) {
    Set<String> computed = new LinkedHashSet<>();
    Set<String> observed = new LinkedHashSet<>();
    for (Object pipeline : list(record, "pipelines")) {
      for (Object entry : list((Observation) pipeline, "steps")) {
        Observation step = (Observation) entry;
        list(step, "wrote")
            .forEach(
                field ->
                    ("observe".equals(step.get("phase")) ? observed : computed)
                        .add(field.toString()));
      }
    }
    return computed.isEmpty() ? observed : computed;
  }
}
