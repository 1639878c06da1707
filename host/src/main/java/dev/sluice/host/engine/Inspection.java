package dev.sluice.host.engine;

import dev.sluice.RunOptions.Phase;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.Stage;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;

/** Shows a component's rows as the engine holds them, and as a plugin gets them. */
public final class Inspection {
  private Inspection() {}

  /** Returns the inputs with defaults, and with node config spelled out as {@code key::plugin}. */
  public static List<Observation> withNamespaces(Component component) {
    List<Observation> spelled = new ArrayList<>();
    Observation.Builder builder = Observation.builder();
    for (Observation row : Defaults.of(component).fill(component.inputs())) {
      builder.putAll(row);
      for (String plugin : component.nodeConfig().names()) {
        component
            .nodeConfig(plugin)
            .forEach(
                (key, value) -> {
                  String field = key + Namespaces.suffix(plugin);
                  builder.put(field, row.getOrDefault(field, value));
                });
      }
      spelled.add(builder.build());
    }
    return spelled;
  }

  /** Returns the inputs as {@code plugin} would see them, were it the first step. Runs nothing. */
  public static List<Observation> asSeenBy(Plan plan, Component component, String plugin) {
    boolean observes = component.stages().contains(new Stage.Step(Phase.OBSERVE, plugin));
    Phase phase = observes ? Phase.OBSERVE : Phase.COMPUTE;
    return new PluginScope(plan.plugins(), plugin, component)
        .show(Defaults.of(component, phase, plan.host().generation()).fill(component.inputs()));
  }

  /**
   * Runs the steps before the first call of {@code plugin}, and returns the rows that it would then
   * get: those of the first group, if the component is regrouped. The caller closes the plugins.
   *
   * @throws dev.sluice.SluiceError if an earlier step fails
   */
  public static List<Observation> rowsFor(Plan plan, Component component, String plugin) {
    List<Stage> earlier =
        component.stages().stream()
            .takeWhile(stage -> !(stage instanceof Stage.Step step && step.plugin().equals(plugin)))
            .toList();
    Component shortened =
        new Component(
            component.path(),
            earlier,
            component.defaults(),
            component.nodeConfig(),
            component.inputs(),
            List.of());
    plan.plugins().prepare(List.of(shortened));
    Outcome outcome = new ComponentRunner(plan.plugins(), plan.host()).run(shortened);
    if (outcome.failure() != null) {
      throw outcome.failure();
    }
    Computed leaf = outcome.computed();
    while (!leaf.children().isEmpty()) {
      leaf = leaf.children().values().iterator().next();
    }
    List<Observation> rows = leaf.outputs() != null ? leaf.outputs() : leaf.inputs();
    return rows == null
        ? asSeenBy(plan, component, plugin)
        : new PluginScope(plan.plugins(), plugin, component).show(rows);
  }
}
