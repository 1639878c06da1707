package dev.sluice.host.conform;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Variables;
import dev.sluice.host.engine.Inspection;
import dev.sluice.host.external.packages.Caller;
import dev.sluice.host.external.packages.PackageFinder;
import dev.sluice.host.external.packages.PluginPackage;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.ShellText;
import dev.sluice.protocol.Observation;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the plugin that a request names, and its sample rows.
 *
 * @param rows empty if the author gave none
 */
record HarnessFactory(
    RunOptions options, Observation process, Observation config, List<Observation> rows) {
  /** In a package's folder: a manifest that uses it, and its author's cases. */
  static final String PACKAGE_MANIFEST = "manifest.yml";

  static final String PACKAGE_CASES = "conformance.yml";

  /** A lone argument with a space in it, unless it names a file, is text for the shell. */
  Harness ofCommand(List<String> arguments, List<String> appended) {
    String first = arguments.get(0);
    boolean isScript =
        arguments.size() == 1
            && first.contains(" ")
            && !new File(options.directory().toFile(), first).exists()
            && !new File(first).exists();
    Object command =
        isScript
            ? (first + " " + ShellText.join(appended)).strip()
            : Stream.concat(arguments.stream(), appended.stream())
                .map(argument -> Variables.REFERENCE.matcher(argument).replaceAll("\\$$0"))
                .toList();
    PluginDefinition definition =
        PluginDefinition.shell("plugin", config.with("command", command), process, new Problems());
    return new Harness(
        PluginUnderTest.of(definition, Map.of(), Host.of(options)),
        rows.isEmpty() ? SampleRows.PLAIN : rows);
  }

  Harness ofFolder(Path given) {
    Path folder = options.directory().resolve(given).normalize();
    if (!PluginPackage.isIn(folder)) {
      throw KitRequest.badUsage(
          given
              + " is not a folder with a plugin.yml. To check a command, put -- before it; for a manifest, give --manifest and --plugin");
    }
    Host host = Host.of(options);
    PluginPackage contents = PluginPackage.load(folder, Caller.of(host));
    Path manifest = folder.resolve(PACKAGE_MANIFEST);
    if (Files.isRegularFile(manifest)) {
      Plan plan = ManifestFile.read(manifest, options.withDirectory(folder)).plan();
      PackageFinder finder = new PackageFinder(Caller.of(plan.host()));
      for (PluginDefinition definition : plan.manifest().plugins().values()) {
        if (finder.folderOf(definition).map(Path::normalize).equals(Optional.of(folder))) {
          List<Observation> sample = rows.isEmpty() ? rowsIn(plan, definition.name()) : rows;
          Observation own = definition.config().values();
          Observation itsProcess = definition.process().values();
          return new Harness(ofPackage(contents, own, itsProcess, host), sample);
        }
      }
    }
    Observation.Builder inputs = Observation.builder();
    contents.metadata().inputs().keySet().stream()
        .filter(name -> !SampleRows.PLAIN.get(0).containsKey(name))
        .forEach(name -> inputs.put(name, 1));
    try {
      return new Harness(
          ofPackage(contents, Observation.EMPTY, Observation.EMPTY, host),
          rows.isEmpty() ? SampleRows.with(SampleRows.PLAIN, inputs.build()) : rows);
    } catch (SluiceError e) {
      throw e.errorClass() == ErrorClass.CONFIG
          ? KitRequest.badUsage(
              e.getMessage()
                  + "\nGive its arguments with --config, or as config in its "
                  + PACKAGE_CASES)
          : e;
    }
  }

  Harness ofManifest(Path manifest, String plugin) {
    Plan plan = ManifestFile.read(manifest, options).plan();
    Map<String, PluginDefinition> definitions = plan.manifest().plugins();
    PluginDefinition definition = definitions.get(plugin);
    if (definition == null) {
      String hint = Names.hint(plugin, definitions.keySet());
      throw KitRequest.badUsage(manifest + " has no plugin \"" + plugin + "\"" + hint);
    }
    PluginUnderTest found =
        PluginUnderTest.of(
            PluginUnderTest.with(definition, config, process), definitions, plan.host());
    return new Harness(found, rows.isEmpty() ? rowsIn(plan, plugin) : rows);
  }

  private PluginUnderTest ofPackage(
      PluginPackage contents, Observation ownConfig, Observation ownProcess, Host host) {
    PluginDefinition entry =
        PluginDefinition.shell(
            contents.name(),
            ownConfig.withAll(config),
            ownProcess.withAll(process),
            new Problems());
    return PluginUnderTest.of(
        new PluginDefinition(
            entry.name(),
            "",
            contents.folder().toString(),
            entry.config(),
            entry.process(),
            Map.of(),
            ParameterMetadata.NONE,
            entry.declaration()),
        Map.of(),
        host);
  }

  /** Runs the steps before the plugin, on the first component that has rows for it. */
  private static List<Observation> rowsIn(Plan plan, String plugin) {
    try (PluginSet plugins = plan.plugins()) {
      boolean used = false;
      for (Component component : plan.components()) {
        if (plugins.usedBy(List.of(component)).contains(plugin)) {
          used = true;
          List<Observation> found = Inspection.rowsFor(plan, component, plugin);
          if (!found.isEmpty()) {
            return found;
          }
        }
      }
      if (!used) {
        throw KitRequest.badUsage(
            "no pipeline uses plugin \"" + plugin + "\"; give its rows with --input");
      }
      return SampleRows.PLAIN;
    }
  }
}
