package dev.sluice.host.plan;

import dev.sluice.ErrorClass;
import dev.sluice.host.builtin.Builtins;
import dev.sluice.host.packages.PackageResolver;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.Plugin;
import dev.sluice.host.plugin.PluginDefinition;
import dev.sluice.host.process.Program;
import dev.sluice.host.text.Names;
import dev.sluice.host.worker.ExternalPlugins;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the code behind a plugin's definition. The only place that knows every kind of plugin. */
public final class PluginResolver {
  /** Not a plugin at run time: the planner turns it into a regrouping. */
  static final String GROUP_BY = "GroupBy";

  private final Map<String, PluginDefinition> definitions;
  private final Host host;

  public PluginResolver(Map<String, PluginDefinition> definitions, Host host) {
    this.definitions = definitions;
    this.host = host;
  }

  /** Returns the plugin, or reports why there is none. Starts nothing. */
  public Optional<Plugin> resolve(PluginDefinition definition) {
    if (!definition.path().equals(PluginDefinition.BUILTIN)) {
      return packaged(definition);
    }
    if (definition.method().equals(PluginDefinition.SHELL)) {
      return external(definition, host);
    }
    if (definition.method().isEmpty()) {
      definition.declaration().require("method");
      return Optional.empty();
    }
    if (!definition.process().values().isEmpty()) {
      definition
          .process()
          .error("\"process\" is for external programs, not " + definition.method());
    }
    return Builtins.create(definition, host).or(() -> unknownMethod(definition));
  }

  private Optional<Plugin> packaged(PluginDefinition definition) {
    return new PackageResolver(definitions, host).resolve(definition, PluginResolver::external);
  }

  private static Optional<Plugin> external(PluginDefinition definition, Host host) {
    if (host.options().builtinsOnly()) {
      return refuse(definition, "path", "it would run a command, which --builtins-only forbids");
    }
    return Optional.of(ExternalPlugins.of(Program.of(definition, host)));
  }

  private static Optional<Plugin> unknownMethod(PluginDefinition definition) {
    List<String> known = new ArrayList<>(Builtins.names());
    known.addAll(List.of(PluginDefinition.SHELL, GROUP_BY));
    String method = definition.method();
    return refuse(
        definition, "method", "there is no builtin \"" + method + "\"" + Names.hint(method, known));
  }

  private static Optional<Plugin> refuse(PluginDefinition definition, String key, String why) {
    definition
        .declaration()
        .reportingAs(ErrorClass.PLUGIN_INITIALIZATION)
        .error(key, "plugin \"" + definition.name() + "\": " + why);
    return Optional.empty();
  }
}
