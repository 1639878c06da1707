package dev.sluice.host.engine;

import dev.sluice.RunOptions.Phase;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * One call of a plugin, as it went. Fields have the manifest's names.
 *
 * @param stagesAfter how many stages of the pipeline follow it
 * @param offered the fields of the rows that it was given
 * @param reads those that it is known to use; empty for a plugin that does not say
 * @param wrote the fields that it added or changed
 * @param error empty unless it failed
 */
public record StepRecord(
    String plugin,
    Phase phase,
    int stagesAfter,
    int rowsIn,
    int rowsOut,
    long nanoseconds,
    List<String> offered,
    List<String> reads,
    List<String> wrote,
    String error)
    implements Serializable {

  /** Changed values are looked for in this many rows, spread over the series. */
  private static final int SAMPLED_ROWS = 200;

  static List<String> written(List<Observation> before, List<Observation> after) {
    Set<String> fields = Csv.columns(after);
    if (before.size() != after.size()) {
      return List.copyOf(fields);
    }
    Set<String> written = new LinkedHashSet<>(fields);
    written.removeAll(Csv.columns(before));
    for (int i = 0; i < after.size(); i += 1 + after.size() / SAMPLED_ROWS) {
      for (String field : after.get(i).names()) {
        if (!Objects.equals(before.get(i).get(field), after.get(i).get(field))) {
          written.add(field);
        }
      }
    }
    return List.copyOf(written);
  }
}
