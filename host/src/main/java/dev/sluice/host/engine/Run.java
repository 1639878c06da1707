package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import dev.sluice.host.plan.Plan;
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

  /** Returns what was found for every node, by its path; the root's is the empty string. */
  public Map<String, Computed> nodes() {
    Map<String, Computed> nodes = new LinkedHashMap<>();
    nodes.put("", tree);
    collect(tree, "", nodes);
    return nodes;
  }

  private static void collect(Computed node, String prefix, Map<String, Computed> nodes) {
    for (Map.Entry<String, Computed> child : node.children().entrySet()) {
      nodes.put(prefix + child.getKey(), child.getValue());
      collect(child.getValue(), prefix + child.getKey() + "/", nodes);
    }
  }
}
