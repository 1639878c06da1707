package dev.sluice.host.external.program.output;

import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * Signs that something on stdout was not meant as a row, though it reads as one: {@code Error: no
 * such file} is valid YAML, and a logger's line may be valid JSON.
 */
final class StrayRows {
  private static final int MAX_COMPARED_SHAPES = 64;
  private static final String ADVICE = "; messages belong on stderr";
  private static final List<String> MESSAGE_ENDINGS =
      List.of("error", "exception", "fatal", "warning", "usage");
  private static final Set<String> LOG_LEVELS =
      Set.of("level", "levelname", "log.level", "severity");
  private static final Set<String> LOG_TEXTS = Set.of("msg", "message", "event");

  private StrayRows() {}

  /** Returns a warning to follow the plugin's name. Fields that were sent are never in doubt. */
  static Optional<String> find(List<Observation> sent, List<Observation> printed) {
    return printed.size() == 1 ? inLoneRow(sent, printed.get(0)) : amongRows(sent, printed);
  }

  private static Optional<String> inLoneRow(List<Observation> sent, Observation row) {
    Set<String> known = Csv.columns(sent);
    // One word in place of a whole series is more likely a banner than its summary.
    boolean banner = sent.size() > 1 && row.size() == 1;
    for (String name : row.names()) {
      if (known.contains(name)) {
        continue;
      }
      if (row.get(name) instanceof String text
          && (banner
              || MESSAGE_ENDINGS.stream().anyMatch(name.toLowerCase(Locale.ROOT)::endsWith))) {
        return Optional.of(
            "printed \"" + name + ": " + text + "\", which was taken for a field" + ADVICE);
      }
      if (sent.size() > 1
          && row.get(name) instanceof List<?> list
          && !list.isEmpty()
          && list.get(0) instanceof Observation) {
        return Optional.of(
            "printed \""
                + name
                + "\", which was taken for a field of one row; if it holds the rows,"
                + " name it \"outputs\"");
      }
    }
    return Optional.empty();
  }

  private static Optional<String> amongRows(List<Observation> sent, List<Observation> printed) {
    Set<List<String>> shapes = shapes(printed);
    if (shapes.size() < 2) {
      return Optional.empty();
    }
    Set<String> known = Csv.columns(sent);
    boolean allLogs = shapes.stream().allMatch(StrayRows::isLogRecord);
    for (List<String> shape : shapes) {
      boolean logged = !allLogs && isLogRecord(shape) && !known.containsAll(shape);
      // Rows that are merged onto their inputs need have nothing in common.
      boolean foreign =
          printed.size() != sent.size()
              && Collections.disjoint(shape, known)
              && shapes.stream().anyMatch(other -> Collections.disjoint(shape, other));
      if (logged || foreign) {
        return Optional.of(
            "printed a row of \""
                + String.join("\", \"", shape)
                + "\", which is unlike its other rows"
                + ADVICE);
      }
    }
    return Optional.empty();
  }

  /** Returns the lists of fields that rows have, less the empty one. */
  private static Set<List<String>> shapes(List<Observation> rows) {
    Set<List<String>> shapes = new LinkedHashSet<>();
    List<String> previous = List.of();
    for (Observation row : rows) {
      if (!row.isEmpty() && !row.names().equals(previous) && shapes.size() < MAX_COMPARED_SHAPES) {
        previous = row.names();
        shapes.add(previous);
      }
    }
    return shapes;
  }

  private static boolean isLogRecord(List<String> shape) {
    return !Collections.disjoint(shape, LOG_LEVELS) && !Collections.disjoint(shape, LOG_TEXTS);
  }
}
