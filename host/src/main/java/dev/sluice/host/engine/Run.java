package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import dev.sluice.host.plan.Plan;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A run that has ended, well or not.
 *
 * @param tree what it found, shaped like the manifest's tree
 * @param outcomes one for each component of the plan; empty for one that never ended
 * @param failures in the manifest's order
 */
public record Run(
    Plan plan, Computed tree, List<Optional<Outcome>> outcomes, List<SluiceError> failures) {

  /**
   * Returns what was found for every node, by its path; the root's is the empty string. A name may
   * hold a slash, so several nodes can have one path.
   */
  public Map<String, List<Computed>> nodes() {
    Map<String, List<Computed>> nodes = new LinkedHashMap<>();
    collect(tree, "", "", nodes);
    return nodes;
  }

  private static void collect(
      Computed node, String path, String prefix, Map<String, List<Computed>> nodes) {
    nodes.computeIfAbsent(path, unused -> new ArrayList<>()).add(node);
    for (Map.Entry<String, Computed> child : node.children().entrySet()) {
      collect(child.getValue(), prefix + child.getKey(), prefix + child.getKey() + "/", nodes);
    }
  }
}
