package dev.sluice.host.manifest;

import dev.sluice.host.config.Location;
import dev.sluice.host.config.Section;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Optional;

/**
 * A node of the tree, with only what is written on it. One without children is a component.
 *
 * @param written all its keys
 * @param direct whether it stands directly under its parent, and not under {@code children}
 * @param config node config, by plugin
 * @param inputsKey {@code inputs} or {@code observations}
 * @param outputs those of an earlier run
 */
public record Node(
    String name,
    Section written,
    boolean direct,
    Optional<Pipeline> pipeline,
    Optional<Observation> defaults,
    Section config,
    String inputsKey,
    Optional<List<Observation>> inputs,
    List<Observation> outputs,
    List<Node> children) {

  /** The three phases. A pipeline that is a plain list has only the last. */
  public record Pipeline(
      List<Reference> observe, List<String> regroup, List<Reference> compute, boolean plainList) {}

  /** A plugin's name in a pipeline. */
  public record Reference(String plugin, Location location) {}
}
