package dev.sluice.host.manifest;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.manifest.Node.Pipeline;
import dev.sluice.host.manifest.Node.Reference;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the nodes of a tree. */
final class TreeReader {
  /** Keys that make a map a node. */
  private static final List<String> STRUCTURE =
      List.of("children", "pipeline", "inputs", "observations", "defaults");

  private static final List<String> WRITTEN_BY_USERS =
      List.of("children", "pipeline", "inputs", "observations", "defaults", "config");

  private static final List<String> WRITTEN_BY_RUNS = List.of("outputs", "aggregated");

  private TreeReader() {}

  static Node read(String name, Section node, boolean direct) {
    List<Node> children = new ArrayList<>();
    for (String key : node.keys()) {
      if (key.equals("children")) {
        Section named = node.section(key);
        for (String child : named.keys()) {
          children.add(read(child, named.section(child), false));
        }
      } else if (!WRITTEN_BY_USERS.contains(key) && !WRITTEN_BY_RUNS.contains(key)) {
        if (isNode(node.value(key))) {
          children.add(read(key, node.section(key), true));
        } else {
          node.rejectIfMisspelt(key, WRITTEN_BY_USERS);
        }
      }
    }
    for (Node child : children) {
      if (child.direct() && node.section("children").values().containsKey(child.name())) {
        node.error(
            child.name(), "duplicate child \"" + child.name() + "\": it is under children too");
      }
    }
    if (node.has("inputs") && node.has("observations")) {
      node.error("observations", "a node takes \"inputs\" or \"observations\", not both");
    }
    String inputsKey = node.has("observations") ? "observations" : "inputs";
    if (!children.isEmpty() && !node.list(inputsKey).isEmpty()) {
      node.warn(
          inputsKey, "\"" + name + "\" has children, so its own " + inputsKey + " are not used");
    }
    return new Node(
        name,
        node,
        direct,
        node.has("pipeline") ? Optional.of(pipeline(node)) : Optional.empty(),
        node.has("defaults") ? Optional.of(node.section("defaults").values()) : Optional.empty(),
        node.section("config"),
        inputsKey,
        node.has(inputsKey) ? Optional.of(node.rows(inputsKey)) : Optional.empty(),
        node.rows("outputs"),
        children);
  }

  private static boolean isNode(@Nullable Object value) {
    if (value instanceof Observation map) {
      for (String key : map.names()) {
        boolean slip = map.get(key) instanceof List && Names.misspelt(key, STRUCTURE).isPresent();
        if (STRUCTURE.contains(key) || slip || isNode(map.get(key))) {
          return true;
        }
      }
    }
    return false;
  }

  private static Pipeline pipeline(Section node) {
    if (node.value("pipeline") instanceof List) {
      return new Pipeline(List.of(), List.of(), references(node, "pipeline"), true);
    }
    if (!(node.value("pipeline") instanceof Observation)) {
      node.expected("pipeline", "a list of plugins, or a map of observe, regroup and compute");
      return new Pipeline(List.of(), List.of(), List.of(), false);
    }
    Section phases = node.section("pipeline");
    phases.allowOnly("observe", "regroup", "compute");
    return new Pipeline(
        references(phases, "observe"),
        phases.reportingAs(ErrorClass.INPUT_VALIDATION).texts("regroup"),
        references(phases, "compute"),
        false);
  }

  private static List<Reference> references(Section section, String key) {
    List<Reference> references = new ArrayList<>();
    for (String plugin : section.texts(key)) {
      references.add(new Reference(plugin, section.location(key).item(references.size())));
    }
    return references;
  }
}
