package dev.sluice.host.conform;

import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One series that a fresh process has served, from its start to its exit.
 *
 * @param printed the rows as they came back
 * @param rows those joined to the input, as the next step would get them
 * @param driver null under the {@code once} protocol
 */
record TestRun(
    List<Observation> printed,
    List<Observation> rows,
    Transcript transcript,
    @Nullable WorkerDriver driver) {

  /** Returns the driver of a run that is known to be a worker's. */
  WorkerDriver worker() {
    return Objects.requireNonNull(driver);
  }

  /** Checks that it gave the expected rows, but for the ignored fields. */
  void checkGave(List<Observation> expected, Set<String> ignored, String circumstance)
      throws Violation {
    Optional<String> difference = RowDiff.ofAll(expected, rows, ignored);
    if (difference.isPresent()) {
      throw new Violation(circumstance + ", " + difference.get(), transcript);
    }
  }
}
