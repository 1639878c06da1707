package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import dev.sluice.host.columns.RowLists;
import dev.sluice.host.spool.Spool;
import dev.sluice.host.step.AggregationMethod;
import dev.sluice.host.step.AggregationRules;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchGatherer;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.FailedRows;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.Series;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Calls one plugin on a component's rows, within its {@link PluginScope}. Thread-safe. */
final class StepRunner {
  private final Flow.Setting setting;
  private final String name;
  private final Plugin plugin;
  private final boolean builtin;
  private final Map<String, String> mapping;
  private final PluginScope scope;
  private final Host host;

  /** The runners of the plugins that this one runs. */
  private final Map<String, StepRunner> used = new ConcurrentHashMap<>();

  StepRunner(Flow.Setting setting, String name) {
    this.setting = setting;
    this.name = name;
    this.plugin = setting.plugins().get(name);
    this.builtin = setting.plugins().isBuiltin(name);
    this.mapping = setting.plugins().definition(name).mapping();
    this.scope = new PluginScope(setting.plugins(), name, setting.component());
    this.host = setting.host();
  }

  /** Returns the plugin's step under the component's node config. */
  Step step() {
    return plugin.step(scope.settings());
  }

  BatchStream apply(Batch input, Series series) {
    List<Observation> rows = input.rows();
    List<String> fields = RowLists.fields(rows);
    Call call = call(series);
    // A plugin that runs others passes their namespaces on, so it must not have them hidden.
    if (!plugin.uses().isEmpty()) {
      return step().apply(input, call);
    } else if (!Namespaces.anyQualified(fields)) {
      return scope.isTransparent()
          ? checked(step().apply(input, call))
          : inScope(scope.settings(), input, call);
    }
    if (!builtin) {
      scope.hiddenData(fields).forEach(this::warnOfHiding);
    }
    // Settings hold for a whole call, so rows with settings of their own get their own calls.
    BatchGatherer all = new BatchGatherer();
    for (int start = 0, end; start < rows.size(); start = end) {
      Observation settings = scope.settings(rows.get(start));
      end = start + 1;
      while (end < rows.size() && scope.settings(rows.get(end)).equals(settings)) {
        end++;
      }
      int before = start;
      Batch part = Batch.of(rows.subList(start, end)).startingAt(input.start() + start);
      Batch back = inScope(settings, part, call).collect();
      all.add(
          Batch.joined(
              back.rows(),
              row -> back.inputOf(row) < 0 ? Batch.NO_INPUT : before + back.inputOf(row)));
    }
    return BatchStream.of(all.finish());
  }

  /** Returns the fields that its step is known to read, under the manifest's names. */
  List<String> reads(Step step) {
    List<String> reads = new ArrayList<>();
    for (String field : step.reads()) {
      reads.add(mapping.getOrDefault(field, field));
    }
    return reads;
  }

  private BatchStream inScope(Observation settings, Batch input, Call call) {
    List<Observation> shown = Spool.map(input.rows(), scope::show);
    BatchStream returned;
    try {
      returned = plugin.step(settings).apply(input.withRows(shown), call);
    } catch (SluiceError e) {
      throw scope.explained(e, shown);
    }
    return checked(returned)
        .failingAs(e -> scope.explained(e, shown))
        .chunked()
        .map(scope.takeBack(input.rows(), shown, this::warnOfLoss));
  }

  /** A builtin writes only the fields that the manifest tells it to. */
  private BatchStream checked(BatchStream output) {
    return builtin ? output : output.map(scope::checkOwnNamespace);
  }

  private void warnOfHiding(String field) {
    host.log()
        .warn(
            "plugin \""
                + name
                + "\" does not get \""
                + field
                + "\", as a name with :: is for the plugin after it, and there is no \""
                + Namespaces.owner(field)
                + "\"; if it is data, list it under the plugin's \"send\", or rename it");
  }

  private void warnOfLoss(String field) {
    host.log()
        .warn(
            "plugin \""
                + name
                + "\" made new rows, which lack \""
                + field
                + "\" because it differs between its inputs; set it in node config, or after that step");
  }

  private Call call(Series series) {
    AggregationRules rules = setting.rules();
    AggregationRules seen =
        mapping.isEmpty()
            ? rules
            : new AggregationRules(
                alsoUnderOwnNames(rules.declaredOverTime()),
                alsoUnderOwnNames(rules.declaredOverComponents()),
                rules.fallback());
    return new Call(
        setting.component().name(),
        seen,
        (other, rows) -> applyWithin(series, other, rows),
        host.log(),
        host.jobs(),
        host.folders(),
        host.variables(),
        series);
  }

  /** Each call that one plugin makes of another is a series by itself, under the same counts. */
  private Batch applyWithin(Series outer, String other, Batch input) {
    Jobs.checkCancelled();
    StepRunner runner = used.computeIfAbsent(other, unused -> new StepRunner(setting, other));
    FailedRows failed = setting.failed();
    Series series = new Series(failed, outer.members());
    return failed.isEmpty() || !runner.step().isRowByRow()
        ? runner.apply(input, series).collect()
        : new Bypass(input, failed).around(live -> runner.apply(live, series)).collect();
  }

  private Map<String, AggregationMethod> alsoUnderOwnNames(Map<String, AggregationMethod> methods) {
    Map<String, AggregationMethod> extended = new HashMap<>(methods);
    mapping.forEach(
        (own, theirs) -> {
          if (methods.containsKey(theirs)) {
            extended.put(own, methods.get(theirs));
          }
        });
    return extended;
  }
}
