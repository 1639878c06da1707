package dev.sluice.spark;

import dev.sluice.ProcessExecutionError;
import dev.sluice.SluiceError;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Copies errors, which are immutable, with changes. */
final class Errors {
  private Errors() {}

  /** Returns the same kind of error with its texts changed, and {@code more} among its details. */
  static SluiceError reword(
      SluiceError error, UnaryOperator<String> change, Map<String, String> more) {
    Map<String, String> details = new LinkedHashMap<>();
    error.details().forEach((label, text) -> details.put(label, change.apply(text)));
    details.putAll(more);
    String summary = change.apply(error.summary());
    SluiceError copy =
        error instanceof ProcessExecutionError process
            ? new ProcessExecutionError(
                process.plugin(),
                process.reason(),
                process.exitCode(),
                change.apply(process.stderr()),
                summary,
                details)
            : new SluiceError(error.errorClass(), summary, details);
    copy.setStackTrace(error.getStackTrace());
    return copy;
  }
}
