package dev.sluice.host.result;

import dev.sluice.host.engine.Computed;
import dev.sluice.host.engine.Run;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.Node;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Objects;

/** Builds a result: the manifest in its own keys, plus what the run found. */
public final class ResultDocument {
  private static final String CHILDREN = "children";

  private final boolean keepsEarlierOutputs;

  private ResultDocument(boolean keepsEarlierOutputs) {
    this.keepsEarlierOutputs = keepsEarlierOutputs;
  }

  public static Observation of(Run run, Observation execution) {
    Manifest manifest = run.plan().manifest();
    Observation tree =
        new ResultDocument(run.plan().host().options().append()).node(manifest.root(), run.tree());
    Observation document = header(manifest.document().values(), manifest.rootKey());
    if (manifest.explainer()) {
      document = document.with("explain", Explanation.of(run.plan()));
    }
    return document.with("execution", execution).with(manifest.rootKey(), tree);
  }

  /** Returns the result of a manifest that never ran. */
  public static Observation unrun(Observation manifest, Observation execution) {
    String rootKey = rootKey(manifest);
    Observation document = header(manifest, rootKey).with("execution", execution);
    return manifest.containsKey(rootKey) ? document.with(rootKey, manifest.get(rootKey)) : document;
  }

  /** Returns the key of a document's root node, which the oldest manifests call {@code graph}. */
  public static String rootKey(Observation document) {
    return document.containsKey("graph") ? "graph" : "tree";
  }

  /** Returns a document's {@code execution.sluice} block, which is empty unless Sluice ran it. */
  public static Observation details(Observation document) {
    return map(map(document, "execution"), "sluice");
  }

  /** Returns the map under a key, or an empty one if there is none. */
  public static Observation map(Observation parent, String key) {
    return parent.get(key) instanceof Observation map ? map : Observation.EMPTY;
  }

  /** Likewise for a list. */
  public static List<?> list(Observation parent, String key) {
    return parent.get(key) instanceof List<?> list ? list : List.of();
  }

  /** The tree goes last, so that a reader meets the run's status before a million rows. */
  private static Observation header(Observation manifest, String rootKey) {
    return manifest.without("execution").without("explain").without(rootKey);
  }

  private Observation node(Node node, Computed computed) {
    // Figures of an earlier run must not pass for this one's.
    Observation written = node.written().values().without("aggregated");
    if (!keepsEarlierOutputs || !computed.children().isEmpty()) {
      written = written.without("outputs");
    }
    if (node.children().isEmpty()) {
      boolean regrouped = !computed.children().isEmpty();
      return withFindings(
          regrouped ? written.without(node.inputsKey()) : written, node.inputsKey(), computed);
    }
    Observation.Builder direct = Observation.builder().putAll(written);
    Observation.Builder nested = Observation.builder();
    for (Node child : node.children()) {
      Computed found = Objects.requireNonNull(computed.children().get(child.name()));
      (child.direct() ? direct : nested).put(child.name(), node(child, found));
    }
    if (nested.size() > 0) {
      direct.put(CHILDREN, nested.build());
    }
    return withTotals(direct.build(), computed);
  }

  private static Observation withFindings(Observation node, String inputsKey, Computed computed) {
    Observation result = computed.inputs() == null ? node : node.with(inputsKey, computed.inputs());
    if (!computed.children().isEmpty()) {
      Observation.Builder groups = Observation.builder();
      computed
          .children()
          .forEach(
              (name, group) -> groups.put(name, withFindings(Observation.EMPTY, inputsKey, group)));
      result = result.with(CHILDREN, groups.build());
    }
    return withTotals(result, computed);
  }

  private static Observation withTotals(Observation node, Computed computed) {
    Observation result =
        computed.outputs() == null ? node : node.with("outputs", computed.outputs());
    return computed.aggregated() == null
        ? result
        : result.with("aggregated", computed.aggregated());
  }
}
