package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.Watchdog;
import dev.sluice.host.external.shell.Command;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.FileTrees;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Runs a package's setup, once for each state of its sources.
 *
 * <p>The setup runs in a copy of its sources, so the package may be read-only, and a file that it
 * reads without declaring it is missed at once. The copy lives under a digest of all that went into
 * it, so a finished build is never changed while another run uses it. Each attempt has a folder of
 * its own, out of reach of a compiler that outlived a killed run, and counts only once the record
 * names it.
 */
record Builds(PluginPackage contents, Setup setup, String plugin, Caller caller) {
  private static final long FORMAT = 1;
  private static final String RECORD = "built.json";
  private static final int KEY_DIGITS = 32;
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{?([A-Za-z_]\\w*)");

  private record BuildRecord(long format, @Nullable String folder) {}

  /** Returns the command that builds in {@code folder}, and reports the variables that it lacks. */
  static Command command(Section declaration, Path folder, Caller caller) {
    Map<String, String> variables = PackageCommand.variables(folder);
    Object written =
        PackageCommand.locate(
            Objects.requireNonNull(declaration.value(PluginPackage.COMMAND)), List.of(), variables);
    return Command.read(
        declaration.withValues(Observation.of(PluginPackage.COMMAND, written)),
        PluginPackage.COMMAND,
        variables.keySet(),
        caller.variables());
  }

  /** Returns the folder of a current build. Blocks. */
  Path ensure() {
    try {
      List<Path> sources = setup.sources(contents.folder());
      String key = key(contents.folder(), sources);
      Path slot =
          UserFolders.cache(
              caller,
              "builds/" + contents.name() + "-" + key,
              folder -> finished(folder).isPresent());
      Optional<Path> finished = finished(slot);
      if (finished.isPresent()) {
        return finished.get();
      }
      return FolderLock.with(
          slot,
          () -> caller.log().from(plugin, "waiting for another run to finish the setup"),
          () -> {
            Optional<Path> meanwhile = finished(slot);
            return meanwhile.isPresent() ? meanwhile.get() : build(slot, sources, key);
          });
    } catch (IOException e) {
      Jobs.checkCancelled();
      SluiceError error =
          new SluiceError(
              ErrorClass.PLUGIN_INITIALIZATION,
              "plugin \"" + plugin + "\" could not be set up: " + Excerpts.cause(e),
              Map.of("hint", "builds are kept under SLUICE_HOME, or else in ~/.cache/sluice"));
      throw (SluiceError) error.initCause(e);
    }
  }

  /** A build depends on its files, its command, the variables named there, and the machine. */
  private String key(Path folder, List<Path> sources) throws IOException {
    String command = Json.toText(setup.declaration().value(PluginPackage.COMMAND));
    Map<String, String> environment = environment(Path.of(""));
    List<@Nullable Object> inputs =
        new ArrayList<>(
            List.of(FORMAT, command, System.getProperty("os.name"), System.getProperty("os.arch")));
    VARIABLE
        .matcher(command)
        .results()
        .forEach(match -> inputs.add(environment.get(match.group(1))));
    return PackageFiles.digest(folder, sources, Json.toText(inputs)).substring(0, KEY_DIGITS);
  }

  private Path build(Path slot, List<Path> sources, String key) throws IOException {
    for (Path earlier : PackageFiles.children(slot)) {
      if (!earlier.endsWith(FolderLock.FILE)) {
        FileTrees.delete(earlier);
      }
    }
    String name = UUID.randomUUID().toString().substring(0, 8);
    Path folder = Files.createDirectory(slot.resolve(name));
    PackageFiles.copy(contents.folder(), sources, folder);
    if (!key(folder, sources).equals(key)) {
      throw new IOException("its sources changed while they were read; run again");
    }
    run(folder);
    RecordFiles.write(slot.resolve(RECORD), new BuildRecord(FORMAT, name));
    return folder;
  }

  private void run(Path folder) {
    Problems problems = new Problems();
    Command command = command(setup.declaration().reportingTo(problems), folder, caller);
    problems.throwIfAny(caller.variables()::mask);
    caller.log().from(plugin, "setup: " + command.text().strip());
    // A build tool may print its errors on either stream.
    List<String> arguments = new ArrayList<>(List.of("/bin/sh", "-c", "exec \"$@\" >&2", "sh"));
    arguments.addAll(command.arguments());
    try {
      Exchange.run(
          new Launch(plugin, arguments, command.program(), folder, environment(folder)),
          caller.log(),
          new Watchdog("the setup of plugin \"" + plugin + "\"", setup.timeout(), caller.log()),
          Set.of(0),
          Long.MAX_VALUE,
          stdin -> {},
          InputStream::readAllBytes);
    } catch (ProcessFailure failure) {
      throw new ProcessFailure(
              failure.reason(), "could not be built: its setup " + failure.getMessage(), failure)
          .ended(failure.exitCode(), failure.stderr())
          .detail("folder", folder.toString())
          .detail(
              "hint",
              setup.patterns().isEmpty() ? "" : "that folder has only the setup's \"sources\"")
          .toError(plugin, command.text(), "", caller.variables());
    }
  }

  private Map<String, String> environment(Path folder) {
    Map<String, String> environment = new HashMap<>(caller.variables().environment());
    environment.putAll(PackageCommand.variables(folder));
    return environment;
  }

  private static Optional<Path> finished(Path slot) {
    try {
      return Optional.ofNullable(RecordFiles.read(slot.resolve(RECORD), BuildRecord.class).folder())
          .filter(name -> name.matches("\\w+"))
          .map(slot::resolve)
          .filter(Files::isDirectory);
    } catch (IOException notBuilt) {
      return Optional.empty();
    }
  }
}
