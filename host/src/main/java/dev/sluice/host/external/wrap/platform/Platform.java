package dev.sluice.host.external.wrap.platform;

import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.StrayFields;
import dev.sluice.host.external.shell.Command;
import dev.sluice.host.external.shell.ShellWords;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.step.Folders;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Where and how wrapped programs are started.
 *
 * @param launcher shell text to put before the command; may be empty
 * @param prelude shell text to run before it, in the same shell; may be empty
 * @param scratch where to make run folders, if not under the caller's folder
 */
public record Platform(
    String launcher, String prelude, Map<String, String> env, Optional<Path> scratch) {
  static final Platform LOCAL = new Platform("", "", Map.of(), Optional.empty());

  static Platform read(Section section, Folders folders, Variables variables) {
    Map<String, String> env = ProcessSettings.env(section, variables);
    Section prelude = section;
    if (section.value("prelude") instanceof List) {
      String lines = String.join("\n", section.texts("prelude"));
      prelude = section.withValues(Observation.of("prelude", lines.isEmpty() ? null : lines));
    }
    Platform platform =
        new Platform(
            shellText(section, "launcher", env, variables),
            shellText(prelude, "prelude", env, variables),
            env,
            variables
                .expand(section.withValues(Observation.of("scratch", section.value("scratch"))))
                .read(
                    "scratch",
                    "a folder's name",
                    value -> value instanceof String name && name.indexOf('\0') < 0 ? name : null)
                .map(folder -> folders.directory().resolve(folder).normalize()));
    List<ShellWords.Word> words = ShellWords.split(platform.launcher);
    if (words.stream().anyMatch(ShellWords.Word::operator)
        || (!words.isEmpty() && words.get(words.size() - 1).end() < platform.launcher.length())) {
      section.error(
          "launcher",
          "\"launcher\" must be one program and its options; put the rest in \"prelude\"");
    } else if (!words.isEmpty() && words.get(0).text().matches("(.*/)?sbatch")) {
      section.error("launcher", "sbatch returns before its job has run; use srun");
    }
    SrunLine.parse(platform.launcher).ifPresent(line -> Slurm.check(line, section));
    for (String key : section.keys()) {
      StrayFields.in(section.value(key))
          .ifPresent(
              field ->
                  section.error(
                      key,
                      "\""
                          + key
                          + "\" is the same for every call, and cannot hold fields such as "
                          + field
                          + "; set a variable from it under the plugin's \"env\", and use that"));
    }
    return platform;
  }

  /** Returns the failure if a scheduler ended the call in {@code folder}. */
  public Optional<ProcessFailure> ending(RunFolder folder) throws IOException {
    return SrunLine.parse(launcher).isPresent() ? Slurm.ending(folder) : Optional.empty();
  }

  /** Returns what of it can change a result. */
  public List<String> identity() {
    return List.of(SrunLine.parse(launcher).map(Slurm::withoutLimits).orElse(launcher), prelude);
  }

  /** Whether a command is started as it is. */
  public boolean isDirect() {
    return launcher.isEmpty() && prelude.isEmpty();
  }

  public Platform withFilesFrom(UnaryOperator<String> locate) {
    return new Platform(locate.apply(launcher), locate.apply(prelude), env, scratch);
  }

  /**
   * Returns the arguments that run {@code command} in {@code folder}, after the {@link #opening}.
   */
  public List<String> around(List<String> command, String opening, Path folder, String plugin)
      throws IOException {
    if (isDirect()) {
      return command;
    }
    Optional<SrunLine> srun = SrunLine.parse(launcher);
    String prefix = srun.isPresent() ? Slurm.supervised(srun.get(), folder, plugin) : launcher;
    String script = opening + "exec " + prefix + " \"$@\"";
    List<String> arguments = new ArrayList<>(List.of("/bin/sh", "-c", script, "sh"));
    arguments.addAll(command);
    return arguments;
  }

  /** Returns shell text that runs the prelude, if there is one, and then {@code after}. */
  public String opening(String after) {
    // A function, so that the prelude cannot disturb the arguments. Nor may it take the program's
    // input, or add to its output.
    return prelude.isEmpty()
        ? ""
        : "sluice_prelude() {\n:\n"
            + prelude
            + "\n}\nset -e\nsluice_prelude </dev/null >&2\nset +e\n"
            + after;
  }

  private static String shellText(
      Section section, String key, Map<String, String> env, Variables variables) {
    return section.has(key) && !"".equals(section.value(key))
        ? Command.read(section, key, env.keySet(), variables).text().strip()
        : "";
  }
}
