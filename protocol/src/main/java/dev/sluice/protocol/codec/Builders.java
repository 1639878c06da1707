package dev.sluice.protocol.codec;

import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;

/** One builder for each depth of a document, so that the rows of a list share their names. */
final class Builders {
  /** How deeply lists and maps may nest in any format. */
  static final int MAX_DEPTH = 1000;

  static final String TOO_DEEP = "lists and maps nest more than " + MAX_DEPTH + " levels deep";

  private final List<Observation.Builder> builders = new ArrayList<>();

  Observation.Builder at(int depth) {
    while (builders.size() <= depth) {
      builders.add(Observation.builder());
    }
    return builders.get(depth);
  }

  static String duplicate(String key) {
    return "duplicate key \"" + key + "\"; remove or rename one of the two";
  }
}
