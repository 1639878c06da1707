package dev.sluice.host.tools;

import dev.sluice.host.manifest.Node;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Prepares the nodes of one manifest to stand in another's tree, and mean the same there. */
final class Graft {
  private static final String NAMESPACE = "::";
  private static final List<String> ROW_KEYS =
      List.of("inputs", "observations", "outputs", "defaults", "aggregated");

  private final Map<String, String> renamed;
  private final Observation.Builder builder = Observation.builder();

  /** Takes the new names of the plugins that have one. */
  Graft(Map<String, String> renamed) {
    this.renamed = renamed;
  }

  /** Returns the root's children by name, each with what it inherited from the root. */
  Map<String, Observation> children(Node root) {
    Observation above = renameOwn(root.written().values());
    Map<String, Observation> children = new LinkedHashMap<>();
    for (Node child : root.children()) {
      Observation node = whole(child);
      for (String key : List.of("pipeline", "defaults")) {
        if (node.get(key) == null && above.get(key) != null) {
          node = node.with(key, above.get(key));
        }
      }
      if (above.get("config") instanceof Observation config) {
        node = node.with("config", overlay(config, node.get("config")));
      }
      children.put(child.name(), node);
    }
    return children;
  }

  /** Returns a node and all below it, with the plugins' new names. */
  Observation whole(Node node) {
    if (renamed.isEmpty()) {
      return node.written().values();
    }
    Observation.Builder own = Observation.builder().putAll(renameOwn(node.written().values()));
    Observation.Builder nested = Observation.builder();
    for (Node child : node.children()) {
      (child.direct() ? own : nested).put(child.name(), whole(child));
    }
    return (nested.size() > 0 ? own.put("children", nested.build()) : own).build();
  }

  /** Node config merges key by key within each plugin, and the deeper level wins. */
  private static Observation overlay(Observation above, @Nullable Object below) {
    Observation merged = above;
    if (below instanceof Observation own) {
      for (String plugin : own.names()) {
        if (!(above.get(plugin) instanceof Observation inherited)) {
          merged = merged.with(plugin, own.get(plugin));
        } else if (own.get(plugin) instanceof Observation keys) {
          merged = merged.with(plugin, inherited.withAll(keys));
        }
      }
    }
    return merged;
  }

  private Observation renameOwn(Observation node) {
    Observation result = node;
    if (node.get("pipeline") != null) {
      result = result.with("pipeline", inPipeline(node.get("pipeline")));
    }
    if (node.get("config") instanceof Observation config) {
      result = result.with("config", withKeys(config, this::plugin));
    }
    for (String key : ROW_KEYS) {
      if (node.get(key) != null) {
        result = result.with(key, inRows(node.get(key)));
      }
    }
    return result;
  }

  private @Nullable Object inPipeline(@Nullable Object pipeline) {
    if (pipeline instanceof List<?> steps) {
      return steps.stream().map(step -> plugin(String.valueOf(step))).toList();
    } else if (pipeline instanceof Observation phases) {
      Observation result = phases;
      for (String phase : phases.without("regroup").names()) {
        result = result.with(phase, inPipeline(phases.get(phase)));
      }
      return result;
    }
    return pipeline instanceof String step ? plugin(step) : pipeline;
  }

  private @Nullable Object inRows(@Nullable Object rows) {
    if (rows instanceof List<?> list) {
      return list.stream().map(this::inRows).toList();
    }
    return rows instanceof Observation row ? withKeys(row, this::field) : rows;
  }

  private Observation withKeys(Observation map, UnaryOperator<String> rename) {
    map.forEach((key, value) -> builder.put(rename.apply(key), value));
    return builder.build();
  }

  private String field(String name) {
    int mark = name.lastIndexOf(NAMESPACE);
    int start = mark + NAMESPACE.length();
    return mark < 0 ? name : name.substring(0, start) + plugin(name.substring(start));
  }

  private String plugin(String name) {
    return renamed.getOrDefault(name, name);
  }
}
