package dev.sluice.host.external.shell;

import dev.sluice.host.external.process.Spawner;
import dev.sluice.host.external.shell.FileWords.Role;
import dev.sluice.host.external.shell.ShellScript.Quoting;
import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.host.text.ShellText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Puts fields into a command for {@code sh} without making their values shell text. Each field
 * becomes a reference to a shell variable, quoted to suit its place, and the values arrive as the
 * shell's arguments. A wrong guess at the quoting could thus split a value, but never run it.
 */
public final class ShellFields {
  private static final String FIELD = String.valueOf(ShellScript.FIELD);
  private static final String VARIABLE = "sluice_field_";
  private static final Map<Quoting, String> UNSAFE =
      Map.of(
          Quoting.ARITHMETIC,
          "in $(( )), where the shell would evaluate its value; compute it in an earlier step",
          Quoting.HERE_DOCUMENT,
          "after <<; give that text as the plugin's process.stdin",
          Quoting.ESCAPE,
          "right after a backslash or a $");

  private ShellFields() {}

  /** Returns the text with references for its fields, and reports each that stands unsafely. */
  public static String bind(FieldTemplate command, Consumer<String> mistakes) {
    FileWords words = FileWords.of(String.join(FIELD, command.literals()));
    List<String> references = new ArrayList<>();
    int at = -1;
    for (String field : command.fields()) {
      at = words.script().text().indexOf(FIELD, at + 1);
      Quoting quoting = words.script().fields().getOrDefault(at, Quoting.NONE);
      String place =
          isReadAgain(words, at)
              ? "in text that a shell runs; pass it as an argument after that text"
              : UNSAFE.get(quoting);
      if (place != null) {
        mistakes.accept("{{" + field + "}} cannot stand " + place);
      }
      String variable = "${" + VARIABLE + (references.size() + 1) + "}";
      references.add(
          switch (quoting) {
            case DOUBLE -> variable;
            case SINGLE -> "'\"" + variable + "\"'";
            default -> "\"" + variable + "\"";
          });
    }
    return command.fill(references);
  }

  /** Returns the arguments of a {@linkplain #bind bound} command, with these values added. */
  public static List<String> arguments(List<String> bound, List<String> values) {
    StringBuilder script = new StringBuilder();
    for (int i = 1; i <= values.size(); i++) {
      script.append(VARIABLE).append(i).append("=$1; shift; ");
    }
    script.append(bound.get(2));
    List<String> arguments = new ArrayList<>(List.of(Spawner.SHELL, "-c", script.toString(), "sh"));
    arguments.addAll(values);
    return arguments;
  }

  /** Returns the variables that a {@linkplain #bind bound} text has for these values. */
  public static Map<String, String> variables(List<String> values) {
    Map<String, String> variables = new HashMap<>();
    values.forEach(value -> variables.put(VARIABLE + (variables.size() + 1), value));
    return variables;
  }

  /** Whether an expansion is one that stands for a field. */
  public static boolean isReference(String expansion) {
    return expansion.matches("\\$\\{" + VARIABLE + "\\d+}");
  }

  /** Whether an argument after these would be text that a shell is given to run. */
  public static boolean isReadAgain(List<String> arguments) {
    String before = ShellText.join(arguments) + " ";
    return isReadAgain(FileWords.of(before + "x"), before.length());
  }

  /** Returns a {@linkplain #bind bound} text with dots for its fields, for a message. */
  static String elided(String bound) {
    return bound.replaceAll("(\"?)\\$\\{" + VARIABLE + "\\d+}\\1", "...");
  }

  private static boolean isReadAgain(FileWords words, int offset) {
    return words.uses().stream()
        .filter(use -> use.role() == Role.SHELL_TEXT)
        .anyMatch(use -> use.word().start() <= offset && offset < use.word().end());
  }
}
