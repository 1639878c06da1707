package dev.sluice.protocol.codec;

import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the rows in the shapes that a program may print them in. */
final class RowShapes {
  private static final String ENVELOPE = "outputs";

  private RowShapes() {}

  /** Returns the rows of all documents, or null if there was no document. */
  static @Nullable List<Observation> collect(Supplier<@Nullable Document> documents) {
    Document first = documents.get();
    if (first == null) {
      return null;
    }
    Document next = documents.get();
    if (next == null) {
      return of(first);
    }
    List<Observation> rows = new ArrayList<>();
    rows.add(oneOfSeveral(first));
    for (; next != null; next = documents.get()) {
      rows.add(oneOfSeveral(next));
    }
    return rows;
  }

  /** Returns the rows of a stream's only document. */
  static List<Observation> of(Document only) {
    List<Observation> rows = new ArrayList<>();
    add(unwrap(only), rows);
    return rows;
  }

  /** A list or an envelope beside other documents means that a log line is among them. */
  private static Observation oneOfSeveral(Document document) {
    if (document.value() instanceof Observation row && !(row.get(ENVELOPE) instanceof List)) {
      return row;
    }
    throw new SyntaxException(
        "there are several documents, so each must be one row", document.line(), 1);
  }

  private static Document unwrap(Document only) {
    if (!(only.value() instanceof Observation map)) {
      return only;
    }
    List<String> lists = map.names().stream().filter(key -> map.get(key) instanceof List).toList();
    if (lists.equals(List.of(ENVELOPE))
        || (map.names().equals(List.of(ENVELOPE)) && map.valueAt(0) == null)) {
      return new Document(map.get(ENVELOPE), only.line());
    }
    // Taking either of these for one row would bury the real rows in a field.
    if (lists.contains(ENVELOPE)) {
      throw new SyntaxException(
          "the map holds the lists " + lists + "; print only the list of rows", only.line(), 1);
    }
    if (map.size() == 1
        && map.valueAt(0) instanceof List<?> list
        && !list.isEmpty()
        && list.stream().allMatch(Observation.class::isInstance)) {
      throw new SyntaxException(
          "the rows stand under \""
              + lists.get(0)
              + "\"; print a bare list, or name it \"outputs\"",
          only.line(),
          1);
    }
    return only;
  }

  private static void add(Document document, List<Observation> rows) {
    if (document.value() instanceof Observation row) {
      rows.add(row);
    } else if (document.value() instanceof List<?> items) {
      for (Object item : items) {
        if (!(item instanceof Observation row)) {
          throw new SyntaxException(
              "item " + (rows.size() + 1) + " of the list is not a map of fields",
              document.line(),
              1);
        }
        rows.add(row);
      }
    } else {
      throw new SyntaxException("expected rows, but found plain text", document.line(), 1);
    }
  }
}
