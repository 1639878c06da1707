package dev.sluice.host.report;

import dev.sluice.host.manifest.Node;
import dev.sluice.host.report.Recorded.Field;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Scalars;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The tree's numeric fields over time, cut down to what a page can hold.
 *
 * <p>Nothing is sampled. A cell has the count, sum, least and greatest of all the values of one
 * field, below one node, in one {@linkplain TimeSlots slot}, so the figures of any run of slots are
 * exact. A large result gets wider slots, and its deeper and later nodes get no cells of their own;
 * their rows still count in their ancestors'.
 *
 * <p>Where a parent has rows of its own, made by aggregation, its cells are of those, and so agree
 * with the result's totals whatever the two methods are. Otherwise they pool its components' rows.
 */
final class PlotData {
  private static final int MAX_CELLS = 200_000;
  private static final int MIN_SLOTS = 200;
  private static final int MAX_SLOTS = 10_000;

  /** Time is resolved more coarsely before fewer nodes than this are kept. */
  private static final int WANTED_NODES = 20;

  private final Map<String, Field> declared;
  private final List<Branch> branches = new ArrayList<>();
  private final Map<String, Integer> fieldIndexes = new LinkedHashMap<>();
  private final Map<String, Long> notNumbers = new HashMap<>();

  private PlotData(Map<String, Field> declared) {
    this.declared = declared;
  }

  /** Counts the output rows of the components, leaving out those that aggregation made. */
  static long countOutputs(Node node) {
    return node.children().isEmpty()
        ? node.outputs().size()
        : node.children().stream().mapToLong(PlotData::countOutputs).sum();
  }

  /** Describes the outputs of the tree, or else its inputs. */
  static Observation of(Node root, boolean ofOutputs, Map<String, Field> declared) {
    return new PlotData(declared).describe(root, ofOutputs);
  }

  private Observation describe(Node root, boolean ofOutputs) {
    branches.add(new Branch(root, null, 0, ofOutputs));
    for (int i = 0; i < branches.size(); i++) {
      for (Node child : branches.get(i).node.children()) {
        branches.add(new Branch(child, branches.get(i), branches.size(), ofOutputs));
      }
    }
    branches.forEach(this::survey);
    int widest = Math.max(1, fieldIndexes.size()) * Math.min(branches.size(), WANTED_NODES);
    TimeSlots slots =
        new TimeSlots(
            branches.stream()
                .flatMapToLong(branch -> Arrays.stream(branch.times))
                .filter(time -> time != TimeSlots.UNDATED)
                .sorted()
                .distinct()
                .toArray(),
            Math.max(MIN_SLOTS, Math.min(MAX_SLOTS, MAX_CELLS / widest)));

    // Breadth first, so that a node that is kept has its ancestors kept.
    int kept = 0;
    for (long cells = 0; kept < branches.size() && cells < MAX_CELLS; kept++) {
      Branch branch = branches.get(kept);
      cells += branch.fields.size() * Math.min(branch.rowsBelow, slots.size() + 1L);
    }
    for (Branch branch : branches) {
      pour(branch, slots, kept);
    }
    return Observation.builder()
        .put("of", ofOutputs ? "outputs" : "inputs")
        .put("rows", branches.get(0).rowsBelow)
        .put("slots", slots.describe())
        .put("fields", fieldIndexes.keySet().stream().map(this::describeField).toList())
        .put("nodes", branches.subList(0, kept).stream().map(this::describeNode).toList())
        .put("omitted", branches.size() - kept)
        .build();
  }

  /** Finds a component's numeric fields, and tells its ancestors of them. */
  private void survey(Branch branch) {
    if (!branch.isComponent()) {
      return;
    }
    Set<String> numeric = new LinkedHashSet<>();
    for (Observation row : branch.rows) {
      for (int i = 0; i < row.size(); i++) {
        String field = row.names().get(i);
        if (Double.isFinite(number(row.valueAt(i)))) {
          numeric.add(field);
        } else if (row.valueAt(i) != null) {
          notNumbers.merge(field, 1L, Long::sum);
        }
      }
    }
    numeric.remove("timestamp");
    numeric.forEach(field -> fieldIndexes.putIfAbsent(field, fieldIndexes.size()));
    for (Branch above = branch; above != null; above = above.parent) {
      above.fields.addAll(numeric);
      above.rowsBelow += branch.rows.size();
    }
  }

  /** Passes over the rows once and in order, since they may be stored outside memory. */
  private void pour(Branch from, TimeSlots slots, int kept) {
    List<Sink> sinks = sinks(from, kept);
    int next = 0;
    for (Observation row : from.rows) {
      Integer slot = slots.indexOf(from.times[next++]);
      for (Sink sink : sinks) {
        double value = number(row.get(sink.field()));
        if (Double.isFinite(value)) {
          sink.cells().computeIfAbsent(slot, unused -> new DoubleSummaryStatistics()).accept(value);
        }
      }
    }
  }

  /** A parent's rows count for it alone; a component's, also for the ancestors that pool them. */
  private List<Sink> sinks(Branch from, int kept) {
    List<Sink> sinks = new ArrayList<>();
    for (Branch into = from; into != null; into = from.isComponent() ? into.parent : null) {
      for (String field : from.fields) {
        if (into.index < kept && from.isComponent() != isAggregated(into, field)) {
          sinks.add(new Sink(field, into.cells.computeIfAbsent(field, unused -> new HashMap<>())));
        }
      }
    }
    return sinks;
  }

  private boolean isAggregated(Branch parent, String field) {
    return !parent.isComponent()
        && parent.firstRow.containsKey(field)
        // A parent's duration is copied from a child, whatever its method.
        && !field.equals("duration")
        && Field.NUMERIC_METHODS.contains(
            declared.getOrDefault(field, Field.UNDECLARED).overComponents());
  }

  private Observation describeField(String name) {
    Field field = declared.getOrDefault(name, Field.UNDECLARED);
    return Observation.builder()
        .put("name", name)
        .put("unit", field.unit())
        .put("time", field.overTime())
        .put("component", field.overComponents())
        .put("skipped", notNumbers.getOrDefault(name, 0L))
        .build();
  }

  private Observation describeNode(Branch branch) {
    List<Observation> series = new ArrayList<>();
    branch.cells.forEach(
        (field, cells) -> {
          Map<Integer, DoubleSummaryStatistics> ordered = new TreeMap<>(cells);
          double total = number(branch.aggregated.get(field));
          series.add(
              Observation.builder()
                  .put("field", fieldIndexes.get(field))
                  .put("pooled", !branch.isComponent() && !isAggregated(branch, field))
                  .put("aggregated", Double.isNaN(total) ? null : total)
                  .put("slots", List.copyOf(ordered.keySet()))
                  .put("cells", ordered.values().stream().map(PlotData::describeCell).toList())
                  .build());
        });
    return Observation.builder()
        .put("name", branch.node.name())
        .put("parent", branch.parent == null ? null : branch.parent.index)
        .put("children", branch.node.children().size())
        .put("series", series)
        .build();
  }

  private static Object describeCell(DoubleSummaryStatistics cell) {
    return cell.getCount() == 1
        ? cell.getSum()
        : List.<Number>of(cell.getCount(), cell.getSum(), cell.getMin(), cell.getMax());
  }

  /** Like aggregation, takes text that spells a number. Anything else is NaN. */
  static double number(@Nullable Object value) {
    Object number = value instanceof String text ? Scalars.decimal(text.strip()) : value;
    return number instanceof Number found ? found.doubleValue() : Double.NaN;
  }

  private record Sink(String field, Map<Integer, DoubleSummaryStatistics> cells) {}

  private static final class Branch {
    final Node node;
    final @Nullable Branch parent;
    final int index;
    final List<Observation> rows;
    final Observation firstRow;
    final Observation aggregated;
    final long[] times;
    final Set<String> fields = new LinkedHashSet<>();
    final Map<String, Map<Integer, DoubleSummaryStatistics>> cells = new LinkedHashMap<>();
    long rowsBelow;

    Branch(Node node, @Nullable Branch parent, int index, boolean ofOutputs) {
      this.node = node;
      this.parent = parent;
      this.index = index;
      List<Observation> inputs = isComponent() ? node.inputs().orElse(List.of()) : List.of();
      this.rows = ofOutputs ? node.outputs() : inputs;
      this.firstRow = rows.isEmpty() ? Observation.EMPTY : rows.get(0);
      this.aggregated =
          ofOutputs && node.written().value("aggregated") instanceof Observation totals
              ? totals
              : Observation.EMPTY;
      this.times = rows.stream().mapToLong(TimeSlots::timeOf).toArray();
    }

    boolean isComponent() {
      return node.children().isEmpty();
    }
  }
}
