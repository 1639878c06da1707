package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import dev.sluice.protocol.Observation;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How one component ended. Plain data, like the component.
 *
 * @param steps its calls in order, those of its groups included
 * @param failedAt the path of the component or group that failed
 */
public record Outcome(
    Computed computed, List<StepRecord> steps, @Nullable SluiceError failure, List<String> failedAt)
    implements Serializable {

  /** Returns this with each list of rows in it held in another way. */
  public Outcome withRows(UnaryOperator<List<Observation>> change) {
    return new Outcome(computed.withRows(change), steps, failure, failedAt);
  }

  /** Returns this with its failure, if it has one, in other words. */
  public Outcome withFailure(UnaryOperator<SluiceError> reword) {
    return failure == null ? this : new Outcome(computed, steps, reword.apply(failure), failedAt);
  }
}
