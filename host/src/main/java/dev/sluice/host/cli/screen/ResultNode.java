package dev.sluice.host.cli.screen;

import static dev.sluice.host.result.ResultDocument.list;
import static dev.sluice.host.result.ResultDocument.map;

import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A node of a result's tree. */
record ResultNode(String name, Observation totals, List<?> rows, List<ResultNode> children) {
  private static final Set<String> NOT_CHILDREN =
      Set.of("children", "pipeline", "config", "defaults", "aggregated");

  static ResultNode of(String name, Observation node) {
    List<ResultNode> children = new ArrayList<>();
    Observation nested = map(node, "children");
    nested.names().forEach(key -> children.add(of(key, map(nested, key))));
    // The oldest manifests put a child straight under its parent.
    for (String key : node.names()) {
      if (!NOT_CHILDREN.contains(key) && node.get(key) instanceof Observation direct) {
        ResultNode child = of(key, direct);
        if (!child.rows.isEmpty() || !child.children.isEmpty()) {
          children.add(child);
        }
      }
    }
    return new ResultNode(
        name,
        map(node, "aggregated"),
        list(node, node.containsKey("outputs") ? "outputs" : "inputs"),
        children);
  }

  /** Returns the fields that it or any node below it has a total of. */
  Set<String> metrics() {
    Set<String> metrics = new LinkedHashSet<>(totals.names());
    children.forEach(child -> metrics.addAll(child.metrics()));
    return metrics;
  }

  /** Returns its total, or where it has none, the sum of those below it. */
  double size(String metric) {
    return totals.get(metric) instanceof Number total
        ? total.doubleValue()
        : children.stream().mapToDouble(child -> child.size(metric)).sum();
  }
}
