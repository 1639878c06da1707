package dev.sluice.host.report;

import dev.sluice.host.engine.Computed;
import dev.sluice.host.engine.Outcome;
import dev.sluice.host.engine.Run;
import dev.sluice.host.engine.StepRecord;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.Planner;
import dev.sluice.host.plan.Stage;
import dev.sluice.host.result.RunRecord;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Join;
import dev.sluice.host.step.Members;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The record that a run would leave if every plugin did just what is declared of it. */
final class Sketch {
  /** {@code dropsOthers} is whether its rows have no fields but those that it wrote. */
  private record Call(int stage, List<String> reads, Set<String> wrote, boolean dropsOthers) {}

  private final Plan plan;
  private final Component component;
  private final Set<String> present = new LinkedHashSet<>();
  private final List<Call> undeclared = new ArrayList<>();

  private Sketch(Plan plan, Component component) {
    this.plan = plan;
    this.component = component;
  }

  /** Reports the manifest's problems to it, but throws none. */
  static Observation record(Manifest manifest, Host host) {
    Plan plan = Planner.draft(manifest, host);
    List<Optional<Outcome>> outcomes = new ArrayList<>();
    for (Component component : plan.components()) {
      outcomes.add(Optional.of(new Sketch(plan, component).outcome()));
    }
    return RunRecord.of(new Run(plan, Computed.NOTHING, outcomes, List.of()));
  }

  private Outcome outcome() {
    Set<String> offered = new LinkedHashSet<>(Csv.columns(component.inputs()));
    offered.addAll(component.defaults().names());
    present.addAll(offered);
    List<Stage> stages = component.stages();
    List<Call> calls = new ArrayList<>();
    for (int i = 0; i < stages.size(); i++) {
      if (stages.get(i) instanceof Stage.Step step) {
        calls.add(call(i, step.plugin()));
      }
    }
    creditUnexplained(Csv.columns(component.earlierOutputs()));
    List<StepRecord> steps = new ArrayList<>();
    for (Call call : calls) {
      Stage.Step step = (Stage.Step) stages.get(call.stage());
      steps.add(
          new StepRecord(
              step.plugin(),
              step.phase(),
              stages.size() - call.stage() - 1,
              0,
              0,
              0,
              List.copyOf(offered),
              call.reads(),
              List.copyOf(call.wrote()),
              Members.Counts.NONE,
              ""));
      if (call.dropsOthers()) {
        offered.clear();
      }
      offered.addAll(call.wrote());
    }
    return new Outcome(
        new Computed(null, component.earlierOutputs(), null, Map.of()), steps, null, List.of());
  }

  private Call call(int stage, String name) {
    List<String> reads = new ArrayList<>();
    Set<String> wrote = new LinkedHashSet<>(plan.plugins().metadata(name).outputs().keySet());
    boolean dropsOthers = false;
    PluginDefinition definition = plan.manifest().plugins().get(name);
    Plugin plugin = plan.plugins().find(name).orElse(null);
    if (definition != null && plugin != null) {
      Observation settings = component.nodeConfig(name);
      for (String key : settings.names()) {
        settings = plugin.takesAsSetting(key) ? settings : settings.without(key);
      }
      Map<String, String> mapping = definition.mapping();
      Step step = plugin.step(settings);
      step.reads().forEach(field -> reads.add(mapping.getOrDefault(field, field)));
      step.writes().forEach(field -> wrote.add(mapping.getOrDefault(field, field)));
      dropsOthers = step.join().equals(Join.NONE) && !step.writes().isEmpty();
    }
    Call call = new Call(stage, reads, wrote, dropsOthers);
    creditUnexplained(reads.isEmpty() ? plan.plugins().metadata(name).inputs().keySet() : reads);
    if (dropsOthers) {
      present.clear();
      undeclared.clear();
    }
    present.addAll(wrote);
    if (wrote.isEmpty() && !GraphBuilder.keepsFieldsApart(definition)) {
      undeclared.add(call);
    }
    return call;
  }

  /** A field from nowhere must be the work of the one earlier step that declares no outputs. */
  private void creditUnexplained(Collection<String> fields) {
    for (String field : fields) {
      if (undeclared.size() == 1 && present.add(field)) {
        undeclared.get(0).wrote().add(field);
      }
    }
  }
}
