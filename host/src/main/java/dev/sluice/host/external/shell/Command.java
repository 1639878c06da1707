package dev.sluice.host.external.shell;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.process.Spawner;
import dev.sluice.host.text.ShellText;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** What to run: text for {@code sh}, or an exact list of arguments. */
public sealed interface Command {
  /** Returns the command as it would be typed. */
  String text();

  /** Returns the arguments to execute. */
  List<String> arguments();

  /** Returns the words of it that may name files. */
  FileWords files();

  /** Returns a command of the same kind, given its {@link #text}. */
  Command withText(String text);

  /** Returns the file that it runs first, or the empty string if only a shell could tell. */
  default String program() {
    return files().onlyProgram();
  }

  /**
   * Returns this with each file that is in the second folder and not the first given by its full
   * path. The first is where it runs, or null if the second's files come first anyway.
   */
  default Command withFilesFrom(@Nullable Path directory, Path manifestFolder) {
    return manifestFolder.equals(directory)
        ? this
        : withText(new NearbyFiles(files(), directory, manifestFolder).located());
  }

  /**
   * Reads a command from one key of {@code section}, and reports its mistakes.
   *
   * @param given the variables that the process will have beyond the user's own
   */
  static Command read(Section section, String key, Set<String> given, Variables variables) {
    Section reporting = section.reportingAs(ErrorClass.INPUT_VALIDATION);
    Object value = section.value(key);
    if (value instanceof String text && !text.isBlank() && text.indexOf('\0') < 0) {
      variables.mentionAllIn(text);
      Script script = new Script(text);
      script.checkVariables(section, key, given, variables);
      return script;
    }
    if (isArgumentList(value)) {
      List<String> arguments = new ArrayList<>();
      Section alone = section.withValues(Observation.of(key, value));
      variables.expand(alone).list(key).forEach(item -> arguments.add(Csv.cell(item)));
      return new Arguments(arguments);
    }
    if (reporting.require(key)) {
      reporting.expected(key, "text for the shell, or a list of arguments");
    }
    return new Arguments(List.of("false"));
  }

  /** Whether a value is a list of one or more scalars. */
  static boolean isArgumentList(@Nullable Object value) {
    return value instanceof List<?> list
        && !list.isEmpty()
        && list.stream()
            .noneMatch(item -> item == null || item instanceof List || item instanceof Map);
  }

  /** Text with the meaning that it has in {@code sh}. */
  record Script(String text, FileWords files) implements Command {
    public Script(String text) {
      this(text, FileWords.of(text));
    }

    @Override
    public List<String> arguments() {
      return List.of(Spawner.SHELL, "-c", Pipelines.checked(files.script()));
    }

    @Override
    public Command withText(String other) {
      return other.equals(text) ? this : new Script(other);
    }

    /**
     * The shell expands each {@code ${VAR}} itself, so that a value never becomes shell text. This
     * makes each a secret, and reports one that the shell would find unset.
     */
    private void checkVariables(
        Section section, String key, Set<String> given, Variables variables) {
      for (Matcher match = Variables.REFERENCE.matcher(text); match.find(); ) {
        String name = match.group(2);
        if (!given.contains(name)
            && !files.script().assigns(name)
            && variables.lookUp(name).isEmpty()
            && match.group(3) == null
            && files.script().variables().contains(new ShellScript.Variable(name, match.start()))) {
          Variables.reportUnset(name, section.location(key), section.problems());
        }
      }
    }
  }

  /** A program and its arguments, which no shell interprets. */
  record Arguments(List<String> arguments) implements Command {
    @Override
    public String text() {
      return ShellText.join(arguments);
    }

    @Override
    public FileWords files() {
      return FileWords.of(text());
    }

    @Override
    public Command withText(String text) {
      return new Arguments(ShellWords.split(text).stream().map(ShellWords.Word::text).toList());
    }
  }
}
