package dev.sluice.host.cli;

import dev.sluice.SluiceError;
import dev.sluice.host.engine.ComponentRunner;
import dev.sluice.host.engine.Outcome;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.PluginKind;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchGatherer;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.ForwardingPlugin;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.Preview;
import dev.sluice.host.step.Preview.Fate;
import dev.sluice.host.step.Preview.PlannedCall;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.RowError;
import dev.sluice.protocol.Observation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Prints the calls that a run would make of wrapped programs, and starts nothing. Builtins do run,
 * since they make the rows. A row that has passed a program which was not run is marked, and from
 * there on nothing is claimed of it.
 */
final class DryRun {
  private final Plan plan;
  private final Console console;
  private final Map<Fate, Integer> counts = new HashMap<>();
  private final Set<String> waitingNodes = new HashSet<>();

  DryRun(Plan plan, Console console) {
    this.plan = plan;
    this.console = console;
  }

  /** Returns the exit status. */
  int print(boolean quiet) {
    try (PluginSet plugins = plan.plugins().replacing(StandIn::new)) {
      plugins.prepare(plan.components());
      ComponentRunner runner = new ComponentRunner(plugins, plan.host());
      for (Component component : plan.components()) {
        Outcome outcome = runner.run(component);
        SluiceError failure = outcome.failure();
        String where = String.join("/", outcome.failedAt());
        if (failure != null && waitingNodes.contains(where)) {
          console.log(
              "the rest of "
                  + where
                  + " cannot be shown without its results: "
                  + failure.summary());
        } else if (failure != null) {
          throw RowError.within(where.isEmpty() ? "" : where + ": ", failure);
        }
      }
    }
    if (!quiet) {
      int undecided = counts.getOrDefault(Fate.UNDECIDED, 0);
      console.log(
          "Dry run: %s to run%s%s"
              .formatted(
                  Excerpts.count(counts.getOrDefault(Fate.RUNS, 0), "call"),
                  plan.host().options().resume()
                      ? ", " + counts.getOrDefault(Fate.REUSED, 0) + " to reuse"
                      : "",
                  undecided > 0 ? ", " + undecided + " undecided" : ""));
    }
    return Subcommand.SUCCESS;
  }

  private synchronized void show(String plugin, String node, PlannedCall call) {
    counts.merge(call.fate(), 1, Integer::sum);
    String line =
        (plugin
                + (node.isEmpty() ? "" : " on " + node)
                + (call.name().isEmpty() ? "" : ", " + call.name()))
            + (": " + call.command().strip())
            + (call.remark().isEmpty() ? "" : "  # " + call.remark());
    console.println(
        plan.host().variables().mask(line).replace("\n", "\\n").replaceAll("\\p{Cntrl}", " "));
  }

  private synchronized Batch noted(Batch output, Call call) {
    if (Preview.awaitedBy(output.rows()).isPresent()) {
      waitingNodes.add(call.node());
    }
    return output;
  }

  /** Ends a loop over other plugins, whose next round would need results. */
  private static final class LoopWaits extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final class StandIn extends ForwardingPlugin {
    private final String name;
    private final boolean inside;

    StandIn(String name, Plugin plugin) {
      super(plugin);
      this.name = name;
      this.inside =
          plan.plugins().isBuiltin(name)
              || plan.plugins().classified(name).kind() == PluginKind.COUPLE;
    }

    @Override
    public void prepare() {
      if (inside) {
        super.prepare();
      }
    }

    @Override
    public Step step(Observation settings) {
      if (!inside) {
        Preview preview = preview().orElse((input, call, calls) -> Preview.waiting(input, name));
        return (input, call) ->
            BatchStream.of(
                noted(
                    preview.apply(input, call, planned -> show(name, call.node(), planned)), call));
      }
      Step step = super.step(settings);
      return (input, call) ->
          BatchStream.of(uses().isEmpty() ? builtin(step, input, call) : loop(step, input, call));
    }

    /** A builtin may fail for want of a result, and then its rows go on as they are. */
    private Batch builtin(Step step, Batch input, Call call) {
      Optional<String> awaited = Preview.awaitedBy(input.rows());
      if (awaited.isEmpty()) {
        return step.apply(input, call).collect();
      } else if (input.size() > 1 && step.isRowByRow()) {
        BatchGatherer all = new BatchGatherer();
        for (int i = 0; i < input.size(); i++) {
          int place = i;
          Batch row = Batch.of(List.of(input.rows().get(i))).startingAt(input.start() + i);
          all.add(Batch.joined(builtin(step, row, call).rows(), made -> place));
        }
        return all.finish();
      }
      try {
        Batch output = step.apply(input, call).collect();
        return output.withRows(Preview.waiting(output, awaited.get()).rows());
      } catch (SluiceError lacksAResult) {
        return Preview.waiting(input, awaited.get());
      }
    }

    private Batch loop(Step step, Batch input, Call call) {
      Call.Steps steps =
          (plugin, rows) -> {
            Batch output = call.steps().run(plugin, rows);
            if (plugin.equals(uses().get(uses().size() - 1))
                && Preview.awaitedBy(output.rows()).isPresent()) {
              throw new LoopWaits();
            }
            return output;
          };
      try {
        return step.apply(
                input,
                new Call(
                    call.node(),
                    call.aggregation(),
                    steps,
                    call.log(),
                    new Jobs(1),
                    call.folders(),
                    call.variables(),
                    call.series()))
            .collect();
      } catch (LoopWaits e) {
        call.log().info("further calls in the loop of \"" + name + "\" depend on results");
        return Preview.waiting(input, name);
      }
    }
  }
}
