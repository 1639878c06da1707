package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Quantities;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The error for a mistake on the command line, and the checks of flags that verbs share. */
final class Usage {
  private Usage() {}

  static SluiceError error(String message) {
    return new SluiceError(ErrorClass.PARSE_CLI_PARAMS, message);
  }

  /** Returns the value of {@code --jobs}, or 0 if it was not given. */
  static int jobs(@Nullable Integer jobs) {
    if (jobs != null && jobs < 1) {
      throw error("--jobs must be 1 or more, but is " + jobs);
    }
    return jobs == null ? 0 : jobs;
  }

  static Duration duration(String flag, String text) {
    return Quantities.duration(text)
        .orElseThrow(
            () ->
                error(flag + " must be a duration such as 30s or 5m, but is " + Excerpts.of(text)));
  }
}
