package dev.sluice.host.engine;

import dev.sluice.host.plan.Component;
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

  /** Returns the plugin that a field is for, or the empty string. */
  static String owner(String field) {
    return isQualified(field)
        ? field.substring(field.lastIndexOf(SEPARATOR) + SEPARATOR.length())
        : "";
  }

  /** Whether a default for {@code key::plugin} must yield to the row's key, or to node config. */
  static boolean isOutranked(String field, Observation row, Component component) {
    if (!isQualified(field)) {
      return false;
    }
    String key = field.substring(0, field.lastIndexOf(SEPARATOR));
    return row.get(key) != null || component.nodeConfig(owner(field)).containsKey(key);
  }

  static boolean anyQualified(List<String> fields) {
    for (String field : fields) {
      if (isQualified(field)) {
        return true;
      }
    }
    return false;
  }
}
