package dev.sluice.protocol.codec;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Text that could not be read, with the place where reading stopped. */
public final class SyntaxException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String problem;
  private final int line;
  private final int column;
  private final @Nullable String lineText;
  private int character = -1;

  /** Lines and columns count from one; zero means that the place is not known. */
  public SyntaxException(String problem, int line, int column) {
    this(problem, line, column, null);
  }

  private SyntaxException(String problem, int line, int column, @Nullable String lineText) {
    super(line > 0 ? "line " + line + ": " + problem : problem);
    this.problem = problem;
    this.line = line;
    this.column = column;
    this.lineText = lineText;
  }

  /** For a reader that knows only which character it objects to; {@link #in} finds the place. */
  static SyntaxException atCharacter(String problem, int codePoint) {
    SyntaxException error = new SyntaxException(problem, 0, 0);
    error.character = codePoint;
    return error;
  }

  /** Returns this error with its line quoted from {@code text}, which starts at a given line. */
  SyntaxException in(String text, int firstLine) {
    int number = firstLine;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); number++) {
      String candidate = lines.next();
      int found = character < 0 ? -1 : candidate.indexOf(character);
      if (number == line || found >= 0) {
        return new SyntaxException(problem, number, found >= 0 ? found + 1 : column, candidate);
      }
    }
    return this;
  }

  public String problem() {
    return problem;
  }

  public int line() {
    return line;
  }

  public int column() {
    return column;
  }

  /** Returns the offending line, if the reader still had it. */
  public @Nullable String lineText() {
    return lineText;
  }
}
