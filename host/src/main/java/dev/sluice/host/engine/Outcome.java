package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one component ended. Plain data, like the component.
 *
 * @param steps its calls in order, those of its groups included
 * @param failedAt the path of the component or group that failed
 */
public record Outcome(
    Computed computed, List<StepRecord> steps, @Nullable SluiceError failure, List<String> failedAt)
    implements Serializable {}
