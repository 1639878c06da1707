package dev.sluice.protocol.codec;

import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the rows in the shapes that a program may print them in. */
final class RowShapes {
  private static final String ENVELOPE = "outputs";

  private final Printout.Store rows;
  private int count;
  private int firstOther;
  private boolean loneMap;

  RowShapes(Printout.Store rows) {
    this.rows = rows;
  }

  /** Takes an item of a list of rows. A mistake waits until the list's line is known. */
  void item(@Nullable Object item) {
    count++;
    if (item instanceof Observation row) {
      rows.add(row);
    } else if (firstOther == 0) {
      firstOther = count;
    }
  }

  /** Takes the rows of all documents. Returns whether there was a document. */
  boolean collect(Supplier<@Nullable Document> documents) {
    Document first = documents.get();
    Document next = first == null ? null : documents.get();
    if (first != null && next == null) {
      addOnly(first);
    } else if (first != null) {
      item(oneOfSeveral(first));
      for (; next != null; next = documents.get()) {
        item(oneOfSeveral(next));
      }
    }
    return first != null;
  }

  Printout printout(boolean openEnded, Map<String, String> paddedNumbers) {
    return new Printout(rows.finish(), List.of(), loneMap, openEnded, paddedNumbers);
  }

  /** A list or an envelope beside other documents means that a log line is among them. */
  private static Observation oneOfSeveral(Document document) {
    if (document.value() instanceof Observation row && !(row.get(ENVELOPE) instanceof List)) {
      return row;
    }
    throw new SyntaxException(
        "there are several documents, so each must be one row", document.line(), 1);
  }

  private static @Nullable Object unwrap(Document only) {
    if (!(only.value() instanceof Observation map)) {
      return only.value();
    }
    List<String> lists = map.names().stream().filter(key -> map.get(key) instanceof List).toList();
    if (lists.equals(List.of(ENVELOPE))
        || (map.names().equals(List.of(ENVELOPE)) && map.valueAt(0) == null)) {
      return map.get(ENVELOPE);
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
          "the rows stand under \"%s\"; print a bare list, or name it \"outputs\""
              .formatted(lists.get(0)),
          only.line(),
          1);
    }
    return only.value();
  }

  /** Takes the rows of a stream's only document. */
  void addOnly(Document only) {
    Object value = unwrap(only);
    if (value instanceof Observation row) {
      loneMap = true;
      item(row);
    } else if (value instanceof List<?> items) {
      items.forEach(this::item);
    } else {
      throw new SyntaxException("expected rows, but found plain text", only.line(), 1);
    }
    if (firstOther > 0) {
      throw new SyntaxException(
          "item " + firstOther + " of the list is not a map of fields", only.line(), 1);
    }
  }
}
