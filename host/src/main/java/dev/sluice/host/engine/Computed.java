package dev.sluice.host.engine;

import dev.sluice.protocol.Observation;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a run found for one node. A null part is one that the run did not make.
 *
 * @param inputs made by observing or regrouping
 * @param children by name, in order; on a component, the groups that it was split into
 */
public record Computed(
    @Nullable List<Observation> inputs,
    @Nullable List<Observation> outputs,
    @Nullable Observation aggregated,
    Map<String, Computed> children)
    implements Serializable {

  public static final Computed NOTHING = new Computed(null, null, null, Map.of());

  static Computed leaf(@Nullable List<Observation> inputs, @Nullable List<Observation> outputs) {
    return new Computed(inputs, outputs, null, Map.of());
  }

  static Computed parent(Map<String, Computed> children) {
    return new Computed(null, null, null, children);
  }
}
