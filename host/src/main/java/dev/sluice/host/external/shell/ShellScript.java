package dev.sluice.host.external.shell;

import dev.sluice.host.external.shell.ShellWords.Word;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.regex.Pattern;

/**
 * Text for {@code sh}, parsed.
 *
 * @param tokens its words and operators, outside any substitution
 * @param commands its simple commands, at any depth
 * @param pipelines those that the shell waits for; none if the text is not plain POSIX
 * @param documents the text of its here-documents
 * @param variables those that the shell expands
 * @param expansions where each variable or substitution ends, by where it starts
 * @param posix whether it is complete, and plain POSIX
 * @param fields how each {@link #FIELD} is quoted, by its offset; one in a comment is left out
 */
public record ShellScript(
    String text,
    List<Word> tokens,
    List<SimpleCommand> commands,
    List<List<Stage>> pipelines,
    List<String> documents,
    List<Variable> variables,
    NavigableMap<Integer, Integer> expansions,
    boolean posix,
    Map<Integer, Quoting> fields) {

  /** Stands for a row's field. No command can hold this character. */
  static final char FIELD = '\0';

  /**
   * Assignments, a program and its arguments. The head of a {@code for} counts as one.
   *
   * @param later whether another command may have finished before it starts
   * @param quoted whether it is in a substitution inside quotes
   */
  public record SimpleCommand(
      List<Word> words, List<Redirection> redirections, boolean later, boolean quoted) {}

  /** One command of a pipeline, between two offsets, and the simple commands in it. */
  public record Stage(int start, int end, List<SimpleCommand> commands) {}

  /** An operator such as {@code >>}, and the word after it. */
  public record Redirection(String operator, Word target) {}

  /** A variable, and the offset of its dollar. */
  public record Variable(String name, int offset) {}

  /** What the shell is in the middle of. */
  public enum Quoting {
    NONE,
    SINGLE,
    DOUBLE,
    ESCAPE,
    ARITHMETIC,
    HERE_DOCUMENT
  }

  /** Never fails: text that {@code sh} would refuse is read as far as it makes sense. */
  public static ShellScript parse(String text) {
    return new ShellParser(text).parse();
  }

  /** Whether the text may set a variable itself. */
  public boolean assigns(String name) {
    return Pattern.compile("\\b" + name + ":?=|\\b(for|read)\\s[^;|&\\n$]*\\b" + name + "\\b")
        .matcher(text)
        .find();
  }

  /** Returns a word in pieces: plain text, then an expansion as it is written, and so on. */
  public List<String> pieces(Word word) {
    List<String> pieces = new ArrayList<>();
    int copied = 0;
    for (Map.Entry<Integer, Integer> next = expansions.ceilingEntry(word.start());
        next != null && next.getKey() < word.end();
        next = expansions.ceilingEntry(next.getValue())) {
      String expansion = text.substring(next.getKey(), next.getValue());
      int at = word.text().indexOf(expansion, copied);
      if (at >= 0) {
        pieces.addAll(List.of(word.text().substring(copied, at), expansion));
        copied = at + expansion.length();
      }
    }
    pieces.add(word.text().substring(copied));
    return pieces;
  }
}
