package dev.sluice.host.engine;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.manifest.Manifest.Aggregation;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plugin.AggregationMethod;
import dev.sluice.host.plugin.AggregationRules;
import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Scalars;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Adds totals to a computed tree: over time on each node, and over each parent's children. */
final class Aggregator {
  private static final List<String> TIME_FIELDS = List.of("timestamp", "duration");

  /** The n-th row of a child at one time meets the n-th of the others. */
  private record Slot(Object time, int occurrence) {}

  private final Plan plan;
  private final Aggregation wanted;
  private final AggregationRules rules;
  private final List<String> metrics;
  private final Observation.Builder builder = Observation.builder();
  private boolean warnedOfPositions;

  private Aggregator(Plan plan, Aggregation wanted) {
    this.plan = plan;
    this.wanted = wanted;
    this.rules = plan.plugins().aggregationRules();
    this.metrics = wanted.metrics().stream().filter(name -> !TIME_FIELDS.contains(name)).toList();
  }

  static Computed aggregate(Plan plan, Computed tree) {
    Set<Phase> phases = plan.host().options().phases();
    Aggregation wanted = plan.manifest().aggregation().orElse(null);
    if (wanted == null || !(phases.isEmpty() || phases.contains(Phase.COMPUTE))) {
      return tree;
    }
    return new Aggregator(plan, wanted).visit(tree, plan.manifest().rootKey());
  }

  private Computed visit(Computed node, String place) {
    if (node.children().isEmpty()) {
      List<Observation> outputs = node.outputs();
      if (outputs == null) {
        plan.host().log().warn(place + " has no outputs, so it is not in the totals");
        return node;
      }
      check(outputs, place);
      return wanted.overTime()
          ? new Computed(node.inputs(), outputs, overTime(outputs), Map.of())
          : node;
    }
    Map<String, Computed> children = new LinkedHashMap<>();
    List<List<Observation>> series = new ArrayList<>();
    for (Map.Entry<String, Computed> entry : node.children().entrySet()) {
      Computed child = visit(entry.getValue(), place + " > " + entry.getKey());
      children.put(entry.getKey(), child);
      if (child.outputs() != null && !child.outputs().isEmpty()) {
        series.add(child.outputs());
      }
    }
    if (!wanted.overComponents()) {
      return Computed.parent(children);
    }
    boolean even = series.stream().mapToInt(List::size).distinct().count() == 1;
    List<Observation> outputs = even ? byPosition(series, place) : byTimestamp(series);
    return new Computed(null, outputs, overTime(outputs), children);
  }

  private void check(List<Observation> rows, String place) {
    List<String> needed = new ArrayList<>(metrics);
    needed.addAll(TIME_FIELDS);
    for (String field : needed) {
      boolean numeric =
          metrics.contains(field)
              && (isNumeric(rules.overTime(field)) || isNumeric(rules.overComponents(field)));
      for (int i = 0; i < rows.size(); i++) {
        Observation row = rows.get(i);
        if (!row.containsKey(field)) {
          throw new SluiceError(
                  ErrorClass.MISSING_AGGREGATION_PARAM,
                  "aggregation needs \""
                      + field
                      + "\", which output row "
                      + (i + 1)
                      + " lacks"
                      + Names.hint(field, row.names()))
              .at(place);
        }
        if (numeric && number(row.get(field)) == null) {
          throw new SluiceError(
                  ErrorClass.INPUT_VALIDATION,
                  "cannot aggregate \""
                      + field
                      + "\": in output row "
                      + (i + 1)
                      + " it is "
                      + Excerpts.of(row.get(field))
                      + ", not a number")
              .at(place);
        }
      }
    }
  }

  private List<Observation> byPosition(List<List<Observation>> series, String place) {
    List<Observation> outputs = new ArrayList<>();
    for (int i = 0; i < series.get(0).size(); i++) {
      List<Observation> slice = new ArrayList<>(series.size());
      for (List<Observation> child : series) {
        slice.add(child.get(i));
        if (!warnedOfPositions && !sameTime(slice.get(0), child.get(i))) {
          warnedOfPositions = true;
          plan.host()
              .log()
              .warn(
                  "the children of "
                      + place
                      + " are added up by position, though their"
                      + " timestamps differ in row "
                      + (i + 1)
                      + "; TimeSync would align them");
        }
      }
      outputs.add(overComponents(slice));
    }
    return outputs;
  }

  private List<Observation> byTimestamp(List<List<Observation>> series) {
    Map<Slot, List<Observation>> slices = new LinkedHashMap<>();
    for (List<Observation> child : series) {
      Map<Object, Integer> seen = new HashMap<>();
      for (Observation row : child) {
        Object time = time(row);
        Slot slot = new Slot(time, seen.merge(time, 1, Integer::sum));
        slices.computeIfAbsent(slot, unused -> new ArrayList<>()).add(row);
      }
    }
    return slices.entrySet().stream()
        .sorted(
            Comparator.comparing(
                slice -> slice.getKey().time() instanceof Instant instant ? instant : Instant.MAX))
        .map(slice -> overComponents(slice.getValue()))
        .toList();
  }

  private Observation overComponents(List<Observation> slice) {
    for (String metric : metrics) {
      reduce(metric, slice, rules.declaredOverComponents());
    }
    TIME_FIELDS.forEach(field -> builder.put(field, slice.get(slice.size() - 1).get(field)));
    return builder.build();
  }

  private Observation overTime(List<Observation> rows) {
    for (String metric : metrics) {
      reduce(metric, rows, rules.declaredOverTime());
    }
    return builder.build();
  }

  private void reduce(
      String metric, List<Observation> rows, Map<String, AggregationMethod> declared) {
    AggregationMethod method = declared.getOrDefault(metric, rules.fallback());
    // A parent's rows lack a metric that has no total over components.
    if (method == AggregationMethod.NONE || rows.isEmpty() || !rows.get(0).containsKey(metric)) {
      return;
    }
    if (method == AggregationMethod.COPY) {
      if (!declared.containsKey(metric)) {
        plan.host().log().warn(AggregationRules.undeclaredWarning(metric));
      }
      builder.put(metric, rows.get(rows.size() - 1).get(metric));
      return;
    }
    Number total = Objects.requireNonNull(number(rows.get(0).get(metric)));
    for (Observation row : rows.subList(1, rows.size())) {
      Number value = Objects.requireNonNull(number(row.get(metric)));
      total =
          switch (method) {
            case MIN -> Arithmetic.compare(value, total) < 0 ? value : total;
            case MAX -> Arithmetic.compare(value, total) > 0 ? value : total;
            default -> Arithmetic.add(total, value);
          };
    }
    builder.put(
        metric,
        method == AggregationMethod.AVG ? Arithmetic.divide(total, (long) rows.size()) : total);
  }

  private static boolean isNumeric(AggregationMethod method) {
    return method != AggregationMethod.COPY && method != AggregationMethod.NONE;
  }

  private static @Nullable Number number(@Nullable Object value) {
    if (value instanceof Number number) {
      return number instanceof Double real && real.isNaN() ? null : number;
    }
    return value instanceof String text ? Scalars.decimal(text.strip()) : null;
  }

  private static boolean sameTime(Observation left, Observation right) {
    return Objects.equals(left.get("timestamp"), right.get("timestamp"))
        || time(left).equals(time(right));
  }

  private static Object time(Observation row) {
    Object timestamp = row.get("timestamp");
    if (timestamp instanceof Number seconds) {
      return Instant.ofEpochMilli(Math.round(seconds.doubleValue() * 1000));
    }
    String text = String.valueOf(timestamp);
    return Timestamps.parse(text).<Object>map(instant -> instant).orElse(text);
  }
}
