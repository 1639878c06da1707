package dev.sluice.host.cli.screen;

import dev.sluice.host.result.ResultDocument;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The tree with its totals and shares. Where it is too long, the largest nodes get the lines. */
final class TotalsTree {
  private final List<String> metrics;

  /** The metric that orders the nodes: carbon if it is there, as that is what IF's users ask. */
  private final String leading;

  private final double whole;
  private final boolean unicode;
  private final Grid grid;

  /** For each node that has a line, its children from the largest down. */
  private final IdentityHashMap<ResultNode, List<ResultNode>> shown = new IdentityHashMap<>();

  private TotalsTree(ResultNode root, Observation fields, boolean unicode) {
    List<String> all = new ArrayList<>(root.metrics());
    Predicate<String> summed =
        metric -> {
          Observation field = ResultDocument.map(fields, metric);
          return "sum".equals(field.get("time")) && "sum".equals(field.get("component"));
        };
    all.sort(
        Comparator.comparing((String metric) -> !summed.test(metric))
            .thenComparing(metric -> !metric.equals("carbon")));
    this.metrics = all;
    this.leading = all.get(0);
    this.whole = summed.test(leading) && !hasNegative(root) ? root.size(leading) : 0;
    this.unicode = unicode;
    List<String> headings = new ArrayList<>(List.of(""));
    metrics.forEach(metric -> headings.add(Overview.heading(metric, fields)));
    if (whole > 0) {
      headings.add(2, "share");
    }
    this.grid = new Grid(headings);
  }

  static Grid of(ResultNode root, Observation fields, int height, boolean unicode) {
    TotalsTree tree = new TotalsTree(root, fields, unicode);
    tree.choose(root, height - 1);
    tree.draw(root, "", "");
    return tree.grid;
  }

  private boolean hasNegative(ResultNode node) {
    return (node.totals().get(leading) instanceof Number total && total.doubleValue() < 0)
        || node.children().stream().anyMatch(this::hasNegative);
  }

  /** A node's children that get no line share one, so each parent takes a line in advance. */
  private void choose(ResultNode root, int lines) {
    record Candidate(List<ResultNode> siblings, int index, double size, int depth) {}
    PriorityQueue<Candidate> next =
        new PriorityQueue<>(
            Comparator.comparingDouble((Candidate candidate) -> -candidate.size())
                .thenComparingInt(Candidate::depth));
    next.add(new Candidate(List.of(root), 0, 0, 0));
    int used = 1;
    while (!next.isEmpty()) {
      Candidate taken = next.remove();
      ResultNode node = taken.siblings().get(taken.index());
      int following = taken.index() + 1;
      boolean last = following == taken.siblings().size();
      int cost = (last ? 0 : 1) + (node.children().isEmpty() ? 0 : 1);
      if (used + cost > lines && taken.depth() > 0) {
        continue;
      }
      used += cost;
      List<ResultNode> children =
          node.children().stream()
              .sorted(Comparator.comparingDouble(child -> -child.size(leading)))
              .toList();
      shown.put(node, children);
      if (!last) {
        next.add(
            new Candidate(
                taken.siblings(),
                following,
                taken.siblings().get(following).size(leading),
                taken.depth()));
      }
      if (!children.isEmpty()) {
        next.add(new Candidate(children, 0, children.get(0).size(leading), taken.depth() + 1));
      }
    }
  }

  private void draw(ResultNode node, String branch, String indent) {
    add(
        branch + node.name(),
        node.totals(),
        node.totals().containsKey(leading) ? node.size(leading) : Double.NaN);
    List<ResultNode> children = shown.getOrDefault(node, List.of());
    for (int i = 0; i < children.size(); i++) {
      boolean last = i == children.size() - 1 || !shown.containsKey(children.get(i));
      String fork = indent + (unicode ? (last ? "└─ " : "├─ ") : (last ? "`- " : "|- "));
      if (shown.containsKey(children.get(i))) {
        draw(children.get(i), fork, indent + (last ? "   " : unicode ? "│  " : "|  "));
      } else {
        double rest =
            children.subList(i, children.size()).stream()
                .mapToDouble(child -> child.size(leading))
                .sum();
        add(
            fork + "(" + (children.size() - i) + (i == 0 ? " below)" : " more)"),
            whole > 0 ? Observation.of(leading, rest) : Observation.EMPTY,
            rest);
        return;
      }
    }
  }

  private void add(String label, Observation totals, double size) {
    List<@Nullable Object> cells = new ArrayList<>(List.of(label));
    metrics.forEach(metric -> cells.add(totals.get(metric)));
    if (whole > 0) {
      long permille = Math.round(1000 * size / whole);
      cells.add(
          2,
          Double.isNaN(size) ? null : new Grid.Figure(permille / 10 + "." + permille % 10 + "%"));
    }
    grid.add(cells);
  }
}
