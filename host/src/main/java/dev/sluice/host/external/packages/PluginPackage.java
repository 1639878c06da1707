package dev.sluice.host.external.packages;

import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.step.ParameterMetadata;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A folder with a {@code plugin.yml}, read and checked.
 *
 * @param folder is absolute
 */
public record PluginPackage(
    Path folder,
    Section file,
    String name,
    String version,
    Optional<String> kind,
    String description,
    Section process,
    ParameterMetadata metadata,
    Optional<Setup> setup,
    List<Argument> arguments,
    List<Requirement> requirements) {
  public static final String FILE = "plugin.yml";

  static final String COMMAND = "command";
  static final String NAME_RULE = "up to 64 letters, digits, - and _, starting with a letter";

  /** The version of plugin.yml's format. A file that gives none is of format 1. */
  private static final int FORMAT = 1;

  private static final Pattern NAME = Pattern.compile("[A-Za-z][A-Za-z0-9_-]{0,63}");
  private static final List<String> KEYS =
      List.of(
          "format",
          "name",
          "version",
          "kind",
          "description",
          COMMAND,
          "process",
          "parameter-metadata",
          "arguments",
          "requires",
          "setup");

  private static PluginPackage of(Path folder, Section file) {
    file.allowOnly(KEYS);
    file.require("name");
    file.require("version");
    String name =
        file.read(
                "name",
                NAME_RULE,
                value -> value instanceof String text && isName(text) ? text : null)
            .orElse("");
    String version = Versions.readVersion(file).orElse("");
    Optional<String> kind = file.text("kind");
    String description = file.text("description").orElse("").strip();
    Section process = file.section("process");
    ParameterMetadata metadata = ParameterMetadata.read(file.section("parameter-metadata"));
    Optional<Setup> setup = file.has("setup") ? Optional.of(Setup.read(file)) : Optional.empty();
    setup.ifPresent(build -> build.checkSources(folder));
    if (file.has(COMMAND) || file.has("setup") || file.has("process")) {
      PackageCommand.check(file);
    }
    Section declared = file.section("arguments");
    Section required = file.section("requires");
    List<Argument> arguments = new ArrayList<>();
    List<Requirement> requirements = new ArrayList<>();
    declared.keys().forEach(key -> arguments.add(Argument.read(key, declared.section(key))));
    required.keys().forEach(key -> requirements.add(Requirement.read(key, required.section(key))));
    checkNames(arguments, declared, required);
    return new PluginPackage(
        folder,
        file,
        name,
        version,
        kind,
        description,
        process,
        metadata,
        setup,
        arguments,
        requirements);
  }

  private static void checkNames(List<Argument> arguments, Section declared, Section required) {
    Set<String> variables = new HashSet<>();
    for (Argument argument : arguments) {
      if (!variables.add(argument.variable())) {
        declared.error(
            argument.name(), "two arguments would be " + argument.variable() + "; rename one");
      }
    }
    for (Section keys : List.of(declared, required)) {
      if (keys.keys().contains(COMMAND)) {
        keys.error(COMMAND, "\"command\" is taken in a plugin's config; choose another name");
      }
    }
    required.keys().stream()
        .filter(declared.keys()::contains)
        .forEach(key -> required.error(key, "\"" + key + "\" is an argument too; rename one"));
  }

  /**
   * Reads the package in a folder. Starts nothing and writes nothing.
   *
   * @throws InvalidManifestError with every mistake in its plugin.yml
   */
  public static PluginPackage load(Path folder, Caller caller) {
    Path absolute = caller.folders().directory().resolve(folder).normalize();
    return load(absolute, caller.folders().display(absolute.resolve(FILE)), caller);
  }

  static PluginPackage load(Path folder, String fileName, Caller caller) {
    Problems problems = new Problems();
    Optional<PluginPackage> read = read(folder, fileName, caller, problems);
    problems.throwIfAny(caller.variables()::mask);
    return read.orElseThrow();
  }

  /**
   * Returns nothing if it reported a mistake.
   *
   * @throws InvalidManifestError if the file cannot be read, or is not YAML
   */
  static Optional<PluginPackage> read(
      Path folder, String fileName, Caller caller, Problems problems) {
    Section file = Source.read(folder.resolve(FILE), fileName, caller.log()::warn).root(problems);
    int before = problems.count();
    int format = file.integer("format", 1).orElse(1);
    if (format > FORMAT) {
      file.error(
          "format",
          "the package is of format %s, and this Sluice reads format %s; upgrade Sluice"
              .formatted(format, FORMAT));
      return Optional.empty();
    }
    return Optional.of(of(folder, file)).filter(read -> problems.count() == before);
  }

  public static boolean isIn(Path folder) {
    return Files.isRegularFile(folder.resolve(FILE));
  }

  static boolean isName(String text) {
    return NAME.matcher(text).matches();
  }

  /** Whether it can be a step. A package without a command only lends its config to others. */
  boolean hasCommand() {
    return file.has(COMMAND);
  }

  /** Whether its config may hold nothing but its arguments. */
  boolean declaresArguments() {
    return file.keys().contains("arguments");
  }
}
