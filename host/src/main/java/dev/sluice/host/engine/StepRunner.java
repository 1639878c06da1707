package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.plugin.AggregationMethod;
import dev.sluice.host.plugin.AggregationRules;
import dev.sluice.host.plugin.Call;
import dev.sluice.host.plugin.Jobs;
import dev.sluice.host.plugin.Log;
import dev.sluice.host.plugin.Plugin;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Calls one plugin on a component's rows, within its {@link Scope}. */
final class StepRunner {
  private final PluginSet plugins;
  private final AggregationRules rules;
  private final Log log;

  StepRunner(PluginSet plugins, Log log) {
    this.log = log;
    this.plugins = plugins;
    this.rules = plugins.aggregationRules();
  }

  static Scope scope(PluginSet plugins, String name, Component component) {
    return new Scope(plugins.definition(name), plugins.get(name), component.nodeConfig(name));
  }

  List<Observation> run(String name, Component component, List<Observation> rows) {
    Jobs.checkCancelled();
    Plugin plugin = plugins.get(name);
    Scope scope = scope(plugins, name, component);
    // A plugin that runs others passes their namespaces on, so it must not have them hidden.
    if (scope.isTransparent(rows) || !plugin.uses().isEmpty()) {
      return plugin.execute(rows, call(name, component, scope.settings()));
    }
    // Settings hold for a whole call, so rows with settings of their own get their own calls.
    List<Observation> stored = new ArrayList<>(rows.size());
    int start = 0;
    do {
      Observation settings = rows.isEmpty() ? scope.settings() : scope.settings(rows.get(start));
      int end = start;
      while (end < rows.size() && scope.settings(rows.get(end)).equals(settings)) {
        end++;
      }
      List<Observation> part = rows.subList(start, end);
      List<Observation> shown = scope.show(part);
      List<Observation> returned;
      try {
        returned = plugin.execute(shown, call(name, component, settings));
      } catch (SluiceError e) {
        throw scope.explained(e, shown);
      }
      stored.addAll(scope.takeBack(part, shown, returned, field -> warnOfLoss(name, field)));
      start = end;
    } while (start < rows.size());
    return stored;
  }

  /** Returns the fields that the plugin is known to read, under the manifest's names. */
  List<String> reads(String name, Component component) {
    Map<String, String> mapping = plugins.definition(name).mapping();
    List<String> reads = new ArrayList<>();
    for (String field : plugins.get(name).reads(scope(plugins, name, component).settings())) {
      reads.add(mapping.getOrDefault(field, field));
    }
    return reads;
  }

  private void warnOfLoss(String plugin, String field) {
    log.warn(
        "plugin \""
            + plugin
            + "\" made new rows, which lack \""
            + field
            + "\" because it differs between its inputs; set it in node config, or after that step");
  }

  private Call call(String name, Component component, Observation settings) {
    Map<String, String> mapping = plugins.definition(name).mapping();
    AggregationRules seen =
        mapping.isEmpty()
            ? rules
            : new AggregationRules(
                alsoUnderOwnNames(rules.declaredOverTime(), mapping),
                alsoUnderOwnNames(rules.declaredOverComponents(), mapping),
                rules.fallback());
    return new Call(component.name(), settings, seen, (other, rows) -> run(other, component, rows));
  }

  private static Map<String, AggregationMethod> alsoUnderOwnNames(
      Map<String, AggregationMethod> methods, Map<String, String> mapping) {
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
