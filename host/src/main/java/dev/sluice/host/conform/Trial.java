package dev.sluice.host.conform;

import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One series that a fresh process has served, from its start to its exit.
 *
 * @param printed the rows as they came back
 * @param rows those joined to the input, as the next step would get them
 * @param conversation null under the {@code once} protocol
 */
record Trial(
    List<Observation> printed,
    List<Observation> rows,
    Traffic traffic,
    @Nullable Conversation conversation) {

  /** Returns the conversation of a trial that is known to be a worker's. */
  Conversation worker() {
    return Objects.requireNonNull(conversation);
  }
}
