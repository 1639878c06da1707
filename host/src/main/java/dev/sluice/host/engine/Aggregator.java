package dev.sluice.host.engine;

import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.manifest.Manifest.Aggregation;
import dev.sluice.host.manifest.Node;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the computed tree as its components arrive, with totals over time on each node and over
 * each parent's children. It takes them in the manifest's order, since that fixes how sums round,
 * and needs only one component's rows at a time.
 */
final class Aggregator {
  private static final long NO_INDEX = (1L << 32) - 1;

  private final Plan plan;
  private final Aggregation wanted;
  private final Totals totals;

  /** The parents of the next component, the innermost first, and their children still to come. */
  private final Deque<Parent> parents = new ArrayDeque<>();

  private final Deque<Iterator<Node>> pending = new ArrayDeque<>();
  private Computed tree = Computed.NOTHING;
  private @Nullable SluiceError failure;
  private boolean warnedOfPositions;

  private Aggregator(Plan plan, Aggregation wanted) {
    this.plan = plan;
    this.wanted = wanted;
    this.totals =
        new Totals(wanted.metrics(), plan.plugins().aggregationRules(), plan.host().log());
  }

  /** Returns nothing for a run without totals. The plugins must have been prepared. */
  static Optional<Aggregator> of(Plan plan) {
    Set<Phase> phases = plan.host().options().phases();
    return plan.manifest()
        .aggregation()
        .filter(wanted -> phases.isEmpty() || phases.contains(Phase.COMPUTE))
        .map(wanted -> new Aggregator(plan, wanted));
  }

  /** Takes the next component. A failure waits for {@link #tree}, so that the others finish. */
  void add(Computed component) {
    if (failure != null) {
      return;
    }
    Node node = parents.isEmpty() ? plan.manifest().root() : pending.element().next();
    while (!node.children().isEmpty()) {
      parents.push(new Parent(node.name(), placeOf(node)));
      pending.push(node.children().iterator());
      node = pending.element().next();
    }
    try {
      String name = node.name();
      Computed done = visit(component, placeOf(node));
      while (!parents.isEmpty()) {
        parents.element().add(name, done);
        if (pending.element().hasNext()) {
          return;
        }
        pending.pop();
        name = parents.element().name;
        done = parents.pop().close();
      }
      tree = done;
    } catch (SluiceError e) {
      failure = e;
    }
  }

  /**
   * Returns the tree, once every component has been added.
   *
   * @throws SluiceError if one of them could not be aggregated
   */
  Computed tree() {
    if (failure != null) {
      throw failure;
    }
    return tree;
  }

  private String placeOf(Node node) {
    return parents.isEmpty() ? node.name() : parents.element().place + " > " + node.name();
  }

  /** Aggregates a component, or the groups that it was split into. */
  private Computed visit(Computed node, String place) {
    if (node.children().isEmpty()) {
      List<Observation> outputs = node.outputs();
      if (outputs == null) {
        plan.host().log().warn(place + " has no outputs, so it is not in the totals");
        return node;
      }
      outputs = totals.workedOut(outputs);
      totals.check(outputs, place);
      Observation total = wanted.overTime() ? totals.overTime(outputs) : null;
      return new Computed(node.inputs(), outputs, total, Map.of());
    }
    Parent parent = new Parent("", place);
    node.children().forEach((name, child) -> parent.add(name, visit(child, place + " > " + name)));
    return parent.close();
  }

  /** The n-th row of a child at one time meets the n-th of the others. */
  private record Slot(Object time, int occurrence) {}

  /** A node whose children are being added up: by position while their lengths are equal. */
  private final class Parent {
    final String name;
    final String place;
    private final Map<String, Computed> children = new LinkedHashMap<>();
    private final List<Totals.Tally> byPosition = new ArrayList<>();
    private final Map<Slot, Totals.Tally> byTimestamp = new LinkedHashMap<>();
    private boolean even = true;
    private int firstMisaligned = Integer.MAX_VALUE;

    Parent(String name, String place) {
      this.name = name;
      this.place = place;
    }

    void add(String childName, Computed child) {
      children.put(childName, child);
      List<Observation> rows = child.outputs();
      if (!wanted.overComponents() || rows == null || rows.isEmpty()) {
        return;
      }
      if (!even) {
        addByTimestamp(childName, child);
      } else if (byPosition.isEmpty() || byPosition.size() == rows.size()) {
        addByPosition(rows, rank(childName));
      } else {
        even = false;
        byPosition.clear();
        children.forEach(this::addByTimestamp);
      }
    }

    Computed close() {
      if (!wanted.overComponents()) {
        return Computed.parent(children);
      }
      if (even && firstMisaligned < byPosition.size() && !warnedOfPositions) {
        warnedOfPositions = true;
        plan.host()
            .log()
            .warn(
                "the children of "
                    + place
                    + " are added up by position, though their timestamps differ in row "
                    + (firstMisaligned + 1)
                    + "; TimeSync would align them");
      }
      Stream<Totals.Tally> tallies =
          even
              ? byPosition.stream()
              : byTimestamp.entrySet().stream()
                  .sorted(
                      Comparator.comparing(
                          slot -> slot.getKey().time() instanceof Instant at ? at : Instant.MAX))
                  .map(Map.Entry::getValue);
      List<Observation> outputs = tallies.map(Totals.Tally::row).toList();
      return new Computed(null, outputs, totals.overTime(outputs), children);
    }

    private void addByPosition(List<Observation> rows, long rank) {
      int position = 0;
      for (Observation row : rows) {
        if (position == byPosition.size()) {
          byPosition.add(totals.overComponents());
        } else if (position < firstMisaligned && !sameTime(byPosition.get(position).last(), row)) {
          firstMisaligned = position;
        }
        byPosition.get(position++).add(row, rank);
      }
    }

    private void addByTimestamp(String childName, Computed child) {
      long rank = rank(childName);
      Map<Object, Integer> seen = new HashMap<>();
      for (Observation row : Objects.requireNonNullElse(child.outputs(), List.<Observation>of())) {
        Object time = time(row);
        Slot slot = new Slot(time, seen.merge(time, 1, Integer::sum));
        byTimestamp.computeIfAbsent(slot, unused -> totals.overComponents()).add(row, rank);
      }
    }
  }

  /** IF's last child is JavaScript's: names that are array indexes come first, ascending. */
  private static long rank(String child) {
    return child.matches("0|[1-9]\\d{0,9}") ? Math.min(Long.parseLong(child), NO_INDEX) : NO_INDEX;
  }

  private static boolean sameTime(Observation left, Observation right) {
    return Objects.equals(left.get("timestamp"), right.get("timestamp"))
        || time(left).equals(time(right));
  }

  private static Object time(Observation row) {
    Object timestamp = row.get("timestamp");
    Instant instant = Timestamps.of(timestamp).orElse(null);
    if (instant == null && timestamp instanceof Number seconds) {
      instant = Instant.ofEpochMilli(Math.round(seconds.doubleValue() * 1000));
    }
    return instant != null ? instant : String.valueOf(timestamp);
  }
}
