package dev.sluice.host.conform;

import dev.sluice.host.config.Variables;
import dev.sluice.host.external.packages.Caller;
import dev.sluice.host.external.packages.PackageFinder;
import dev.sluice.host.external.packages.PackageResolver;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Join;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * The plugin under test.
 *
 * @param declared what its manifest or package says of its fields
 * @param variants makes the program with more root config and more keys under {@code process}
 */
record PluginUnderTest(
    Program program,
    ParameterMetadata declared,
    BiFunction<Observation, Observation, Program> variants) {

  /** Many images set this, which would hide a missing flush that hangs the plugin elsewhere. */
  private static final Map<String, String> BUFFERED = Map.of("PYTHONUNBUFFERED", "");

  /** Resolves a Shell plugin or a package as a run would, and builds it if that is due. */
  static PluginUnderTest of(
      PluginDefinition definition, Map<String, PluginDefinition> others, Host host) {
    List<Program> programs = new ArrayList<>();
    BiFunction<PluginDefinition, Host, Optional<Plugin>> capture =
        (shell, itsHost) -> {
          // The plugin's own env still wins, since that is how a user pins a locale.
          Variables variables = itsHost.variables().with(BUFFERED);
          programs.add(Program.of(shell, itsHost.withVariables(variables)));
          return Optional.of(settings -> (input, call) -> BatchStream.of(input));
        };
    Optional<Plugin> plugin = Optional.empty();
    if (new PackageFinder(Caller.of(host)).isPackage(definition)) {
      plugin =
          new PackageResolver(others, Caller.of(host))
              .resolve(
                  definition,
                  (shell, folder) -> capture.apply(shell, host.withManifestFolder(folder)));
    } else if (definition.path().equals(PluginDefinition.BUILTIN)
        && definition.method().equals(PluginDefinition.SHELL)) {
      plugin = capture.apply(definition, host);
    }
    definition.declaration().problems().throwIfAny(host.variables()::mask);
    if (plugin.isEmpty() || programs.isEmpty()) {
      throw KitRequest.badUsage(
          "plugin \""
              + definition.name()
              + "\" is neither a Shell plugin nor a package with a command, so there is no program to check");
    }
    plugin.get().prepare();
    Program program = programs.get(programs.size() - 1);
    return new PluginUnderTest(
        program,
        plugin.get().metadata().overriddenBy(definition.metadata()),
        (config, process) ->
            config.isEmpty() && process.isEmpty()
                ? program
                : of(with(definition, config, process), others, host).program());
  }

  /** Returns a definition with more root config and more keys under {@code process}. */
  static PluginDefinition with(
      PluginDefinition definition, Observation config, Observation process) {
    return definition.withSettings(
        definition.config().withValues(definition.config().values().withAll(config)),
        definition.process().withValues(definition.process().values().withAll(process)));
  }

  /** Returns the program with more variables, and in another folder. */
  Program movedTo(Path directory, Map<String, String> variables) {
    ProcessSettings settings = program.settings();
    Path homeFolder = settings.directory();
    return new Program(
        program.name(),
        program.located().withFilesFrom(directory, homeFolder),
        program.config(),
        settings.in(directory),
        program.folders(),
        program.variables().with(variables),
        program.log(),
        program.jobs());
  }

  Join join() {
    return program.settings().joiner().join();
  }

  boolean getsAllFields() {
    return program.settings().joiner().send().isEmpty();
  }

  boolean isWarm() {
    ProcessSettings.Warmth warmth = program.settings().warmth();
    return warmth == ProcessSettings.Warmth.ASKED || warmth == ProcessSettings.Warmth.OFFERED;
  }

  boolean isWorker() {
    return program.settings().protocol() == ProcessSettings.Protocol.WORKER;
  }

  boolean isCsv() {
    return !isWorker() && program.settings().format() == Format.CSV;
  }

  boolean printsRows() {
    return program.settings().output() == ProcessSettings.Output.ROWS;
  }
}
