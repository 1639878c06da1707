package dev.sluice.host.engine;

import dev.sluice.protocol.Observation;
import java.util.List;

/** The spelling {@code key::plugin} of a field that belongs to one plugin. */
final class Namespaces {
  private static final String SEPARATOR = "::";

  private Namespaces() {}

  static String suffix(String plugin) {
    return SEPARATOR + plugin;
  }

  static boolean isQualified(String field) {
    int separator = field.lastIndexOf(SEPARATOR);
    return separator > 0 && separator + SEPARATOR.length() < field.length();
  }

  static boolean anyQualified(List<Observation> rows) {
    List<String> previous = List.of();
    for (Observation row : rows) {
      if (!row.names().equals(previous)) {
        previous = row.names();
        for (String field : previous) {
          if (isQualified(field)) {
            return true;
          }
        }
      }
    }
    return false;
  }
}
