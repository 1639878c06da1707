package dev.sluice.host.external.packages;

import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.shell.Command;
import dev.sluice.protocol.codec.Csv;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Ties the commands of a plugin.yml to the package's files. */
final class PackageCommand {
  private PackageCommand() {}

  /** Reports a {@code command} that is missing or of the wrong shape. */
  static void check(Section section) {
    Object command = section.value(PluginPackage.COMMAND);
    boolean valid =
        command instanceof String text ? !text.isBlank() : Command.isArgumentList(command);
    if (section.require(PluginPackage.COMMAND) && !valid) {
      section.expected(PluginPackage.COMMAND, "text for the shell, or a list of arguments");
    }
  }

  /** Returns the variables that both a setup and a command get. */
  static Map<String, String> variables(Path build) {
    Map<String, String> variables = new LinkedHashMap<>();
    variables.put("SLUICE_BUILD", build.toString());
    variables.put("SLUICE_CLASSPATH", SdkClassPath.VALUE);
    return variables;
  }

  /**
   * Returns a command with each file that it names given by its path in the first of {@code
   * folders} that has it. No shell expands a list, so there {@code variables} are filled in too.
   */
  static Object locate(Object written, List<Path> folders, Map<String, String> variables) {
    Command command =
        written instanceof List<?> words
            ? new Command.Arguments(
                words.stream().map(word -> fill(Csv.cell(word), variables)).toList())
            : new Command.Script(written.toString());
    for (Path folder : folders) {
      command = command.withFilesFrom(null, folder);
    }
    return written instanceof List ? command.arguments() : command.text();
  }

  private static String fill(String word, Map<String, String> variables) {
    return Variables.replace(
        word,
        found -> {
          String value = found.text().startsWith("$$") ? null : variables.get(found.name());
          return value == null ? found.text() : Variables.literal(value);
        });
  }
}
