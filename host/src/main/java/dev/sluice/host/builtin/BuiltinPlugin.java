package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.ForwardingStep;
import dev.sluice.host.step.Generation;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.RowError;
import dev.sluice.protocol.Observation;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A builtin under one name in a manifest. Node config goes over its root config. */
final class BuiltinPlugin implements Plugin {
  private final String name;
  private final Builtin builtin;
  private final Section config;
  private final Generation generation;
  private final Variables variables;
  private final Map<Observation, Step> steps = new ConcurrentHashMap<>();

  BuiltinPlugin(
      Builtin builtin, PluginDefinition definition, Generation generation, Variables variables) {
    this.name = definition.name();
    this.builtin = builtin;
    this.config = variables.expand(definition.config()).reportingAs(ErrorClass.INPUT_VALIDATION);
    this.generation = generation;
    this.variables = variables;
  }

  Builtin builtin() {
    return builtin;
  }

  @Override
  public void check(Section nodeConfig) {
    for (String key : config.keys()) {
      if (!takesAsSetting(key)) {
        String hint = Names.hint(key, builtin.settings());
        config.warn(key, builtin.name() + " has no setting \"" + key + "\"" + hint);
      }
    }
    Observation settings = nodeConfig.values();
    for (String key : nodeConfig.keys()) {
      if (!takesAsSetting(key)) {
        nodeConfig.rejectIfMisspelt(key, builtin.settings());
        settings = settings.without(key);
      }
    }
    Section merged = config.overlay(nodeConfig.withValues(settings));
    if (builtin.needsConfig() && merged.keys().isEmpty()) {
      boolean old = generation.isBefore(Generation.IF_1);
      String takes = builtin.name() + " takes " + String.join(", ", builtin.settings());
      merged
          .reportingAs(old ? ErrorClass.GLOBAL_CONFIG : ErrorClass.CONFIG)
          .error("plugin \"" + name + "\" has no config; " + takes);
      return;
    }
    steps.put(settings, new Named(builtin.factory().create(merged)));
  }

  @Override
  public boolean takesAsSetting(String key) {
    return builtin.settings().contains(key);
  }

  @Override
  public ParameterMetadata metadata() {
    return builtin.metadata();
  }

  @Override
  public Step step(Observation settings) {
    Step checked = steps.get(settings);
    return checked != null
        ? checked
        : (input, call) -> steps.computeIfAbsent(settings, this::create).apply(input, call);
  }

  /** For settings that no check has seen, such as a row's own. */
  private Step create(Observation settings) {
    Problems problems = new Problems();
    Section merged = config.withValues(config.values().withAll(settings)).reportingTo(problems);
    Step step = builtin.factory().create(merged);
    try {
      problems.throwIfAny(variables::mask);
    } catch (SluiceError e) {
      throw named(e);
    }
    return new Named(step);
  }

  private SluiceError named(SluiceError error) {
    return RowError.within("plugin \"" + name + "\": ", error);
  }

  /** Puts the plugin's name in the errors of a step. */
  private final class Named extends ForwardingStep {
    Named(Step step) {
      super(step);
    }

    @Override
    public BatchStream apply(Batch input, Call call) {
      try {
        return super.apply(input, call).failingAs(BuiltinPlugin.this::named);
      } catch (SluiceError e) {
        throw named(e);
      }
    }
  }
}
