package dev.sluice.host.format.rows;

import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;

/** What the tests of each format do with a reader. */
public final class Readers {
  private Readers() {}

  /** Returns all the rows that are left, and closes the reader. */
  public static List<Observation> readAll(RowReader reader) {
    try (reader) {
      List<Observation> rows = new ArrayList<>();
      for (Chunk chunk = reader.next(); chunk != null; chunk = reader.next()) {
        rows.addAll(chunk.rows());
      }
      return rows;
    }
  }
}
