package dev.sluice.host.report;

import dev.sluice.host.report.WorkflowGraph.Edge;
import dev.sluice.host.report.WorkflowGraph.Node;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** Writes a graph as a Mermaid flowchart. */
final class Mermaid {
  /** All but what neither Mermaid, Markdown nor HTML gives a meaning to in the middle of a word. */
  private static final Pattern UNSAFE =
      Pattern.compile(
          "[^\\p{L}\\p{N} ,/._-]|(?<![\\p{L}\\p{N}])[._-]|[._-](?![\\p{L}\\p{N}])|(?<=direction) ");

  private Mermaid() {}

  static String of(WorkflowGraph graph) {
    StringBuilder text = new StringBuilder("flowchart TD\n");
    Integer open = null;
    for (Node node : graph.nodes()) {
      Integer pipeline = node.pipeline();
      if (!Objects.equals(pipeline, open)) {
        text.append(open == null ? "" : "  end\n");
        if (pipeline != null) {
          String title = quoted(title(graph.pipelines().get(pipeline)));
          text.append("  subgraph p" + pipeline + "[" + title + "]\n");
        }
        open = pipeline;
      }
      text.append(open == null ? "  " : "    ").append(shape(node)).append('\n');
    }
    text.append(open == null ? "" : "  end\n");

    Map<List<String>, List<String>> fieldsByArrow = new LinkedHashMap<>();
    for (Edge edge : graph.edges()) {
      List<String> arrow = List.of(edge.from(), edge.certain() ? "-->" : "-.->", edge.to());
      List<String> fields = fieldsByArrow.computeIfAbsent(arrow, unused -> new ArrayList<>());
      if (edge.field() != null) {
        fields.add(edge.field());
      }
    }
    fieldsByArrow.forEach(
        (arrow, fields) -> {
          String label = fields.isEmpty() ? "" : "|" + quoted(String.join(", ", fields)) + "|";
          text.append("  " + arrow.get(0) + " " + arrow.get(1) + label + " " + arrow.get(2) + "\n");
        });
    if (graph.nodes().stream().anyMatch(Node::failed)) {
      text.append("  classDef failed fill:#fde8e8,stroke:#c62828,color:#7f1d1d\n");
    }
    return text.toString();
  }

  private static String title(Recorded.Pipeline pipeline) {
    return pipeline.components() == 1 && !String.join("", pipeline.names()).isEmpty()
        ? pipeline.names().get(0)
        : Excerpts.count(pipeline.components(), "component");
  }

  private static String shape(Node node) {
    String label = quoted(node.label());
    String shape =
        switch (node.kind()) {
          case SOURCE -> "([" + label + "])";
          case STEP -> "[" + label + "]";
          case REGROUP -> "{{" + label + "}}";
          case RESULT -> "[(" + label + ")]";
        };
    return node.id() + shape + (node.failed() ? ":::failed" : "");
  }

  private static String quoted(String text) {
    String safe =
        UNSAFE.matcher(text).replaceAll(match -> "#" + match.group().codePointAt(0) + ";");
    return "\"" + (safe.isBlank() ? "#32;" : safe) + "\"";
  }
}
