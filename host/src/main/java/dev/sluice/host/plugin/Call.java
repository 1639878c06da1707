package dev.sluice.host.plugin;

import dev.sluice.protocol.Observation;
import java.util.List;

/**
 * What a plugin knows of one call, besides its rows.
 *
 * @param node the component's path, such as {@code app/backend}
 * @param settings the part of its node config that it {@linkplain Plugin#takesAsSetting takes as
 *     settings}
 */
public record Call(String node, Observation settings, AggregationRules aggregation, Steps steps) {
  /** Runs another plugin of the manifest on this component, as a pipeline would. */
  @FunctionalInterface
  public interface Steps {
    List<Observation> run(String plugin, List<Observation> rows);
  }
}
