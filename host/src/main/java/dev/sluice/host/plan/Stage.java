package dev.sluice.host.plan;

import dev.sluice.RunOptions.Phase;
import java.io.Serializable;
import java.util.List;

/** One stage of a resolved pipeline. */
public sealed interface Stage extends Serializable {
  Phase phase();

  /** A call of one plugin. */
  record Step(Phase phase, String plugin) implements Stage {}

  /** Splits the component by the values of some fields; each part runs the stages after this. */
  record Regroup(Phase phase, List<String> fields) implements Stage {}
}
