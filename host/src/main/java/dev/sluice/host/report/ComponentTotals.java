package dev.sluice.host.report;

import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.Node;
import dev.sluice.host.report.Recorded.Field;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Every component's total of each metric, for the page's opening and its table. */
final class ComponentTotals {
  private static final int MAX_METRICS = 8;

  private final Map<String, Field> declared;
  private final List<String> metrics;
  private final List<Observation> components = new ArrayList<>();
  private final double[] sums;
  private final BitSet seen = new BitSet();
  private final BitSet negative = new BitSet();

  /** The metrics that some component has values of but no total, so that their sums fall short. */
  private final BitSet incomplete = new BitSet();

  private ComponentTotals(List<String> metrics, Map<String, Field> declared) {
    this.declared = declared;
    this.metrics = metrics;
    this.sums = new double[metrics.size()];
  }

  /**
   * With no {@code aggregation} in the manifest, the metrics are the fields that declare a method.
   */
  static Observation of(Manifest manifest, boolean hasOutputs, Map<String, Field> declared) {
    List<String> numeric =
        declared.entrySet().stream()
            .filter(field -> Field.NUMERIC_METHODS.contains(field.getValue().overTime()))
            .map(Map.Entry::getKey)
            .toList();
    List<String> metrics =
        manifest.aggregation().map(Manifest.Aggregation::metrics).orElse(numeric).stream()
            .filter(name -> !name.equals("duration") && !name.equals("timestamp"))
            .sorted(Comparator.comparing(name -> !name.equals("carbon")))
            .limit(MAX_METRICS)
            .toList();
    ComponentTotals totals = new ComponentTotals(metrics, declared);
    if (hasOutputs) {
      totals.add(manifest.root(), "");
    }
    return Observation.of(
            "metrics",
            IntStream.range(0, metrics.size())
                .mapToObj(i -> totals.describe(i, manifest.root()))
                .toList())
        .with("components", totals.components);
  }

  private void add(Node node, String path) {
    for (Node child : node.children()) {
      add(child, path.isEmpty() ? child.name() : path + "/" + child.name());
    }
    if (!node.children().isEmpty()) {
      return;
    }
    List<@Nullable Double> totals = totals(node);
    for (int i = 0; i < sums.length; i++) {
      Double total = totals.get(i);
      if (total != null) {
        sums[i] += total;
        seen.set(i);
        negative.set(i, negative.get(i) || total < 0);
      } else if (holds(node, metrics.get(i))) {
        incomplete.set(i);
      }
    }
    components.add(
        Observation.of("path", path.isEmpty() ? node.name() : path)
            .with("rows", node.outputs().size())
            .with("totals", totals));
  }

  private static boolean holds(Node component, String metric) {
    return component.outputs().stream().anyMatch(row -> row.get(metric) != null);
  }

  /** Takes the result's own figure where it has one. A row that lacks a number leaves no total. */
  private List<@Nullable Double> totals(Node component) {
    List<@Nullable Double> totals = new ArrayList<>();
    metrics.forEach(metric -> totals.add(aggregated(component, metric)));
    if (totals.contains(null)) {
      List<DoubleSummaryStatistics> figures =
          metrics.stream().map(metric -> new DoubleSummaryStatistics()).toList();
      for (Observation row : component.outputs()) {
        for (int i = 0; i < sums.length; i++) {
          figures.get(i).accept(PlotData.number(row.get(metrics.get(i))));
        }
      }
      for (int i = 0; i < sums.length; i++) {
        if (totals.get(i) == null) {
          totals.set(i, total(figures.get(i), field(i).overTime()));
        }
      }
    }
    return totals;
  }

  private static @Nullable Double total(DoubleSummaryStatistics figures, String method) {
    double total =
        switch (method) {
          case "sum" -> figures.getSum();
          case "avg" -> figures.getAverage();
          case "min" -> figures.getMin();
          case "max" -> figures.getMax();
          default -> Double.NaN;
        };
    return figures.getCount() > 0 && Double.isFinite(total) ? total : null;
  }

  /** Only a sum of sums with no negative part has shares. */
  private Observation describe(int metric, Node root) {
    Field field = field(metric);
    boolean additive = field.overTime().equals("sum") && field.overComponents().equals("sum");
    Double total = components.isEmpty() ? null : aggregated(root, metrics.get(metric));
    boolean whole = seen.get(metric) && !incomplete.get(metric);
    if (total == null && additive && whole && Double.isFinite(sums[metric])) {
      total = sums[metric];
    }
    return Observation.builder()
        .put("name", metrics.get(metric))
        .put("unit", field.unit())
        .put("method", field.overTime())
        .put("total", total)
        .put("shares", additive && !negative.get(metric) && total != null && total > 0)
        .build();
  }

  private @Nullable Double aggregated(Node node, String metric) {
    double total =
        node.written().value("aggregated") instanceof Observation totals
            ? PlotData.number(totals.get(metric))
            : Double.NaN;
    return Double.isFinite(total) ? total : null;
  }

  private Field field(int metric) {
    return declared.getOrDefault(metrics.get(metric), Field.UNDECLARED);
  }
}
