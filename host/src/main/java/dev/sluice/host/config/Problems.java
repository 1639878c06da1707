package dev.sluice.host.config;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/** Collects mistakes in settings, so that the user hears of all of them at once. */
public final class Problems {
  private record Problem(ErrorClass errorClass, Location location, String message) {
    @Override
    public String toString() {
      return location + ": " + message;
    }
  }

  private final List<Problem> errors = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();

  public synchronized void error(ErrorClass errorClass, Location location, String message) {
    errors.add(new Problem(errorClass, location, message));
  }

  public synchronized void warn(Location location, String message) {
    warnings.add(new Problem(ErrorClass.MANIFEST_VALIDATION, location, message));
  }

  /** Returns the number of errors so far, so that a reader can tell whether it added one. */
  public synchronized int count() {
    return errors.size();
  }

  public synchronized List<String> warnings() {
    return warnings.isEmpty() ? List.of() : describe(warnings, UnaryOperator.identity());
  }

  /** Throws if there is any error, passing each message through {@code mask}. */
  public synchronized void throwIfAny(UnaryOperator<String> mask) {
    if (!errors.isEmpty()) {
      throw new InvalidManifestError(errors.get(0).errorClass(), describe(errors, mask));
    }
  }

  /** An inherited mistake is met once for every component, but is told only once. */
  private static List<String> describe(List<Problem> problems, UnaryOperator<String> mask) {
    return problems.stream()
        .sorted(Comparator.comparingInt(problem -> problem.location().line()))
        .map(Problem::toString)
        .distinct()
        .map(mask)
        .toList();
  }
}
