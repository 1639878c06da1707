package dev.sluice.host.text;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;

/** A step's error that carries as data what the engine may have to reword: a missing field. */
public final class RowError extends SluiceError {
  private static final long serialVersionUID = 1;

  private final String context;
  private final String field;

  private RowError(ErrorClass errorClass, String context, String field, String problem) {
    super(errorClass, context + problem);
    this.context = context;
    this.field = field;
  }

  /** Returns the error for a row that lacks {@code field}; {@code problem} is its whole text. */
  public static RowError missing(ErrorClass errorClass, String field, String problem) {
    return new RowError(errorClass, "", field, problem);
  }

  /** Returns an error with text before its summary, such as {@code in row 3, }. */
  public static SluiceError within(String context, SluiceError error) {
    SluiceError longer =
        error instanceof RowError known
            ? new RowError(
                error.errorClass(),
                context + known.context,
                known.field,
                error.summary().substring(known.context.length()))
            : new SluiceError(error.errorClass(), context + error.summary(), error.details());
    longer.initCause(error);
    return longer;
  }

  /** Returns the missing field, under the plugin's own name for it. */
  public String field() {
    return field;
  }

  /** Returns the error with another problem in the same context. */
  public SluiceError reworded(String problem) {
    return new SluiceError(errorClass(), context + problem, this);
  }
}
