package dev.sluice.protocol.codec;

import org.jspecify.annotations.Nullable;

/** Text that could not be read, with the place where reading stopped. */
public final class SyntaxException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String problem;
  private final int line;
  private final int column;
  private final @Nullable String lineText;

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

  SyntaxException quoting(@Nullable String text) {
    return new SyntaxException(problem, line, column, text);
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
