package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Call;
import dev.sluice.host.plugin.Generation;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.ParameterMetadata;
import dev.sluice.host.plugin.Plugin;
import dev.sluice.host.plugin.PluginDefinition;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A builtin under one name in a manifest. Node config goes over its root config. */
final class BuiltinPlugin implements Plugin {
  private final String name;
  private final Builtin builtin;
  private final Section config;
  private final Host host;
  private final Map<Observation, Builtin.Step> steps = new ConcurrentHashMap<>();

  BuiltinPlugin(Builtin builtin, PluginDefinition definition, Host host) {
    this.name = definition.name();
    this.builtin = builtin;
    this.config =
        host.variables().expand(definition.config()).reportingAs(ErrorClass.INPUT_VALIDATION);
    this.host = host;
  }

  String method() {
    return builtin.name();
  }

  @Override
  public void check(Section nodeConfig) {
    for (String key : config.keys()) {
      if (!takesAsSetting(key)) {
        config.warn(
            key,
            builtin.name()
                + " has no setting \""
                + key
                + "\""
                + Names.hint(key, builtin.settings()));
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
      boolean old = host.generation().isBefore(Generation.IF_1);
      merged
          .reportingAs(old ? ErrorClass.GLOBAL_CONFIG : ErrorClass.CONFIG)
          .error(
              "plugin \""
                  + name
                  + "\" has no config; "
                  + builtin.name()
                  + " takes "
                  + String.join(", ", builtin.settings()));
      return;
    }
    steps.put(settings, builtin.factory().create(merged, host));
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
  public Set<String> reads(Observation settings) {
    Builtin.Step step = steps.get(settings);
    return step == null ? Set.of() : step.reads();
  }

  @Override
  public List<Observation> execute(List<Observation> rows, Call call) {
    try {
      return steps.computeIfAbsent(call.settings(), this::create).apply(rows, call);
    } catch (SluiceError e) {
      throw new SluiceError(e.errorClass(), "plugin \"" + name + "\": " + e.summary(), e.details());
    }
  }

  /** For settings that no check has seen, such as a row's own. */
  private Builtin.Step create(Observation settings) {
    Problems problems = new Problems();
    Section merged = config.withValues(config.values().withAll(settings)).reportingTo(problems);
    Builtin.Step step = builtin.factory().create(merged, host);
    problems.throwIfAny(host.variables()::mask);
    return step;
  }
}
