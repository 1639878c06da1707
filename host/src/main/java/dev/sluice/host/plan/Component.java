package dev.sluice.host.plan;

import dev.sluice.protocol.Observation;
import java.io.Serializable;
import java.util.List;

/**
 * A leaf of the tree with all that it inherits: the unit of work. It is plain data, so that a
 * thread or a cluster can run it.
 *
 * @param path the names from the root down, the root's left out
 * @param nodeConfig a map of merged node config for each plugin that has any
 * @param earlierOutputs the outputs that the manifest already held
 */
public record Component(
    List<String> path,
    List<Stage> stages,
    Observation defaults,
    Observation nodeConfig,
    List<Observation> inputs,
    List<Observation> earlierOutputs)
    implements Serializable {

  /** Returns the path as plugins see it, such as {@code app/backend}. */
  public String name() {
    return String.join("/", path);
  }

  public Observation nodeConfig(String plugin) {
    return nodeConfig.get(plugin) instanceof Observation config ? config : Observation.EMPTY;
  }
}
