package dev.sluice.host.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Yaml;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Sources, steps and results as nodes, and fields as edges. Every edge points to a later node. */
record WorkflowGraph(
    boolean observed, List<Recorded.Pipeline> pipelines, List<Node> nodes, List<Edge> edges) {
  /** The version of the JSON export. */
  private static final long VERSION = 1;

  private static final int MAX_SHOWN_CONFIG_CHARACTERS = 1500;

  enum Kind {
    SOURCE,
    STEP,
    REGROUP,
    RESULT
  }

  /**
   * One box.
   *
   * @param pipeline its pipeline's place in the graph's list; null for the totals, which all of
   *     them feed
   * @param details its config, rows, time and error, under the keys of the JSON export
   */
  record Node(String id, Kind kind, String label, @Nullable Integer pipeline, Observation details) {
    boolean failed() {
      return details.containsKey("error");
    }
  }

  /**
   * One field on its way.
   *
   * @param field null where rows pass on, but no field is known to
   * @param certain false if the field was offered to a plugin that does not say what it reads
   */
  record Edge(String from, String to, @Nullable String field, String unit, boolean certain) {}

  String json() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      Json.writeIndented(
          StrictJson.of(describe(nodes.stream().map(WorkflowGraph::describe).toList())), out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }

  /** Like the JSON export, but with config as YAML text, whose numbers a browser cannot round. */
  Observation describeForPage() {
    return describe(
        nodes.stream()
            .map(node -> asText(asText(describe(node), "config"), "node-config"))
            .toList());
  }

  private Observation describe(List<Observation> describedNodes) {
    return Observation.builder()
        .put("version", VERSION)
        .put("observed", observed)
        .put("pipelines", pipelines.stream().map(WorkflowGraph::describe).toList())
        .put("nodes", describedNodes)
        .put("edges", edges.stream().map(WorkflowGraph::describe).toList())
        .build();
  }

  private static Observation describe(Recorded.Pipeline pipeline) {
    return Observation.builder()
        .put("components", pipeline.components())
        .put("names", pipeline.names())
        .put("failed", pipeline.failed())
        .put("unfinished", pipeline.unfinished())
        .build();
  }

  private static Observation describe(Node node) {
    return Observation.builder()
        .put("id", node.id())
        .put("kind", node.kind().name().toLowerCase(Locale.ROOT))
        .put("label", node.label())
        .put("pipeline", node.pipeline())
        .putAll(node.details())
        .build();
  }

  private static Observation describe(Edge edge) {
    return Observation.builder()
        .put("from", edge.from())
        .put("to", edge.to())
        .put("field", edge.field())
        .put("unit", edge.unit())
        .put("certain", edge.certain())
        .build();
  }

  private static Observation asText(Observation node, String key) {
    return node.containsKey(key)
        ? node.with(
            key, Excerpts.shorten(Yaml.toText(node.get(key)).strip(), MAX_SHOWN_CONFIG_CHARACTERS))
        : node;
  }
}
