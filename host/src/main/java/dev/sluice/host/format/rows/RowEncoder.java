package dev.sluice.host.format.rows;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.util.List;

/** A format's half of a {@link RowWriter}: it spells rows, and owns nothing of the output. */
@FunctionalInterface
public interface RowEncoder {
  /** Passes rows on to the output's stream. A format that can be read as it flows keeps none. */
  void write(List<Observation> rows) throws IOException;

  /** Writes whatever follows the last row. */
  default void finish() throws IOException {}
}
