package dev.sluice.host.engine;

import dev.sluice.RunOptions;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.plan.Stage;
import dev.sluice.host.spool.Spool;
import dev.sluice.host.step.AggregationRules;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchGatherer;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.FailedRows;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs a component's stages. Thread-safe; the same code runs on a cluster's executors. */
public final class ComponentRunner {
  private final Host host;
  private final RunOptions options;
  private final PluginSet plugins;
  private final AggregationRules rules;

  /** The plugins that will be called must have been prepared. */
  public ComponentRunner(PluginSet plugins, Host host) {
    this.host = host;
    this.options = host.options();
    this.plugins = plugins;
    this.rules = plugins.aggregationRules();
  }

  /** Blocks until the component has ended. A failure is returned; only a cancellation is thrown. */
  public Outcome run(Component component) {
    List<StepRecord> steps = new ArrayList<>();
    FailedRows failedRows = new FailedRows();
    try {
      Computed computed = stages(component, null, PendingExpressions.NONE, failedRows, steps);
      return new Outcome(computed, steps, null, List.of());
    } catch (Failed failed) {
      return new Outcome(Computed.NOTHING, steps, failed.error, failed.path);
    }
  }

  /**
   * Runs the stages. The steps up to each regrouping are one flow.
   *
   * @param madeInputs the inputs to record, for a group, which the manifest does not hold
   */
  private Computed stages(
      Component component,
      @Nullable List<Observation> madeInputs,
      PendingExpressions pendingBefore,
      FailedRows failedRows,
      List<StepRecord> steps) {
    List<Stage> stages = component.stages();
    Flow.Setting setting =
        new Flow.Setting(
            plugins,
            rules,
            host,
            component,
            failedRows,
            /* endless= */ false,
            /* keepsText= */ false);
    PendingExpressions pending = pendingBefore;
    List<Observation> inputs = madeInputs;
    Batch rows = Batch.of(defaultsBefore(0, component).fill(component.inputs()));
    boolean computed = false;
    for (int from = 0, to; from < stages.size(); from = to + 1) {
      Flow flow = new Flow(setting, BatchStream.of(rows), pending, steps::add);
      boolean observing = false;
      BatchGatherer observed = null;
      for (to = from; to < stages.size() && !regroups(stages.get(to)); to++) {
        if (stages.get(to) instanceof Stage.Step step && isWanted(step)) {
          observed = observing && step.phase() != Phase.OBSERVE ? flow.keep() : observed;
          observing = step.phase() == Phase.OBSERVE;
          computed |= step.phase() == Phase.COMPUTE;
          flow.add(step, stages.size() - to - 1, defaultsBefore(to + 1, component));
        }
      }
      try {
        rows = flow.collect();
      } catch (SluiceError e) {
        throw new Failed(e, component.path());
      }
      pending = flow.pending();
      if (observing || observed != null) {
        inputs = (observed == null ? rows : observed.finish()).rows();
      }
      if (to < stages.size() && stages.get(to) instanceof Stage.Regroup regroup) {
        List<Component> groups =
            groups(component, rows.rows(), regroup.fields(), stages.subList(to + 1, stages.size()));
        if (!groups.isEmpty()) {
          return runGroups(component, groups, pending, failedRows, steps);
        }
      }
    }
    List<Observation> earlier = component.earlierOutputs();
    if (!computed) {
      return Computed.leaf(inputs, earlier.isEmpty() ? null : earlier, failedRows);
    }
    return Computed.leaf(
        inputs,
        options.append() ? new Spool().addAll(earlier).addAll(rows.rows()).finish() : rows.rows(),
        failedRows);
  }

  private boolean regroups(Stage stage) {
    return stage instanceof Stage.Regroup && isWanted(stage);
  }

  private boolean isWanted(Stage stage) {
    return options.phases().isEmpty() || options.phases().contains(stage.phase());
  }

  /** Returns the defaults for rows that have been through the stages before {@code next}. */
  private Defaults defaultsBefore(int next, Component component) {
    List<Stage> stages = component.stages();
    boolean runs = next < stages.size() && isWanted(stages.get(next));
    return Defaults.of(
        component, runs ? stages.get(next).phase() : Phase.COMPUTE, host.generation());
  }

  /** Returns no groups if there are no rows, or the component already is the one group. */
  private List<Component> groups(
      Component component, List<Observation> rows, List<String> fields, List<Stage> rest) {
    Map<List<String>, List<Observation>> inputs;
    Map<List<String>, List<Observation>> earlier;
    try {
      inputs = Groups.split(rows, fields);
      earlier = Groups.split(options.append() ? component.earlierOutputs() : List.of(), fields);
    } catch (SluiceError e) {
      throw new Failed(e, component.path());
    } catch (OutOfMemoryError e) {
      String cause = "regrouping had to hold a series of " + Excerpts.count(rows.size(), "row");
      throw new Failed(Engine.outOfMemory(cause), component.path());
    }
    Set<List<String>> names = new LinkedHashSet<>(inputs.keySet());
    names.addAll(earlier.keySet());
    List<String> path = component.path();
    if (names.equals(Set.of(path.subList(Math.max(0, path.size() - fields.size()), path.size())))) {
      return List.of();
    }
    List<Component> groups = new ArrayList<>();
    for (List<String> name : names) {
      List<String> groupPath = new ArrayList<>(path);
      groupPath.addAll(name);
      groups.add(
          new Component(
              groupPath,
              rest,
              component.defaults(),
              component.nodeConfig(),
              inputs.getOrDefault(name, List.of()),
              earlier.getOrDefault(name, List.of())));
    }
    return groups;
  }

  private Computed runGroups(
      Component parent,
      List<Component> groups,
      PendingExpressions pending,
      FailedRows failedRows,
      List<StepRecord> steps) {
    Computed[] results = new Computed[groups.size()];
    List<List<StepRecord>> stepsOfGroups = new ArrayList<>();
    groups.forEach(group -> stepsOfGroups.add(new ArrayList<>()));
    Jobs jobs = plugins.isSerial(parent) ? new Jobs(1) : host.jobs();
    try {
      jobs.forEach(
          groups.size(),
          i -> {
            Component group = groups.get(i);
            results[i] =
                stages(group, group.inputs(), pending.forGroup(), failedRows, stepsOfGroups.get(i));
          });
    } finally {
      stepsOfGroups.forEach(steps::addAll);
    }
    Map<List<String>, Computed> byName = new LinkedHashMap<>();
    for (int i = 0; i < groups.size(); i++) {
      List<String> path = groups.get(i).path();
      byName.put(path.subList(parent.path().size(), path.size()), results[i]);
    }
    return Groups.nest(byName);
  }

  /** Carries a failure, and its place, out of nested groups. */
  private static final class Failed extends RuntimeException {
    private static final long serialVersionUID = 1;

    final SluiceError error;
    final List<String> path;

    Failed(SluiceError error, List<String> path) {
      super(null, error, false, false);
      this.error = error;
      this.path = path;
    }
  }
}
