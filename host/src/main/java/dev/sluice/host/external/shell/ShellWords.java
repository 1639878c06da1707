package dev.sluice.host.external.shell;

import java.util.List;

/** Splits text into words as {@code sh} does. */
public final class ShellWords {
  /**
   * A word, or an operator such as {@code |}, between two offsets of the command.
   *
   * @param text with its quoting removed
   * @param literal whether it is a word in which the shell expands nothing
   */
  public record Word(int start, int end, String text, boolean operator, boolean literal) {}

  private ShellWords() {}

  public static List<Word> split(String command) {
    return ShellScript.parse(command).tokens();
  }
}
