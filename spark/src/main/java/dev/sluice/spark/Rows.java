package dev.sluice.spark;

import dev.sluice.host.engine.Computed;
import dev.sluice.host.plan.Component;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Changes how the rows inside the engine's records are held. */
final class Rows {
  private Rows() {}

  static Component convert(Component component, UnaryOperator<List<Observation>> change) {
    return new Component(
        component.path(),
        component.stages(),
        component.defaults(),
        component.nodeConfig(),
        change.apply(component.inputs()),
        change.apply(component.earlierOutputs()));
  }

  static Computed convert(Computed node, UnaryOperator<List<Observation>> change) {
    Map<String, Computed> children = new LinkedHashMap<>();
    node.children().forEach((name, child) -> children.put(name, convert(child, change)));
    return new Computed(
        node.inputs() == null ? null : change.apply(node.inputs()),
        node.outputs() == null ? null : change.apply(node.outputs()),
        node.aggregated(),
        children);
  }
}
