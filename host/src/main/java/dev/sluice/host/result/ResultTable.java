package dev.sluice.host.result;

import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ConstantColumn;
import dev.sluice.host.columns.RowLists;
import dev.sluice.host.format.rows.CsvLines;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowOutput;
import dev.sluice.host.format.rows.RowWriter;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Lanes;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.storage.StoredList;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A result as one table: a line for each output row, after the path of its node. */
final class ResultTable {
  static final String ERROR_COLUMN = "execution.error";

  private static final String NODE_COLUMN = "node";
  private static final Set<String> NOT_NODES =
      Set.of("pipeline", "config", "defaults", "aggregated");

  private static final int MANY_ROWS = 10_000;

  private final List<String> header;

  /** Lines are made a chunk at a time, since stored rows may not fit in memory together. */
  private final List<Supplier<List<Observation>>> chunks;

  private final long rowCount;

  private record Part(String path, List<Observation> rows) {}

  private ResultTable(
      List<String> header, List<Supplier<List<Observation>>> chunks, long rowCount) {
    this.header = header;
    this.chunks = chunks;
    this.rowCount = rowCount;
  }

  /** A failed run's table starts with a line that holds its error, so that none can miss it. */
  static ResultTable of(Observation document) {
    List<Part> parts = new ArrayList<>();
    String rootKey = ResultDocument.rootKey(document);
    if (document.get(rootKey) instanceof Observation root) {
      collect(root, rootKey, true, "outputs", parts);
      // A run that only observes, such as a sweep alone, has nothing else to show.
      if (parts.isEmpty()) {
        collect(root, rootKey, true, "inputs", parts);
      }
    }
    List<Observation> failure =
        document.get("execution") instanceof Observation execution && execution.containsKey("error")
            ? List.of(Observation.of(ERROR_COLUMN, execution.get("error")))
            : List.of();
    Set<String> fields = new LinkedHashSet<>(RowLists.fields(failure));
    parts.removeIf(part -> part.rows.isEmpty());
    for (Part part : parts) {
      List<String> own = RowLists.fields(part.rows);
      fields.addAll(labelled(own.contains(NODE_COLUMN) ? List.of(NODE_COLUMN) : List.of()));
      fields.addAll(labelled(own));
    }
    List<Supplier<List<Observation>>> chunks = new ArrayList<>();
    RowLists.chunks(failure).forEach(line -> chunks.add(() -> line));
    long count = 0;
    for (Part part : parts) {
      List<List<Observation>> pieces = RowLists.chunks(part.rows);
      IntStream.range(0, pieces.size())
          .forEach(i -> chunks.add(() -> lines(part.path, pieces.get(i))));
      count += part.rows.size();
    }
    return new ResultTable(List.copyOf(fields), chunks, count);
  }

  /** Writes values as a spreadsheet reads them safely. Chunks are spelled side by side. */
  void writeCsv(char separator, OutputStream out) throws IOException {
    if (chunks.isEmpty()) {
      return;
    }
    CsvLines csv = CsvLines.forSpreadsheet(header, separator);
    out.write(csv.header());
    if (rowCount < MANY_ROWS) {
      for (Supplier<List<Observation>> chunk : chunks) {
        out.write(csv.of(chunk.get()));
      }
      return;
    }
    Iterator<Supplier<List<Observation>>> rest = chunks.iterator();
    try (Lanes<Supplier<List<Observation>>, byte[]> lanes =
        new Lanes<>(
            new Jobs(Runtime.getRuntime().availableProcessors()),
            () -> rest.hasNext() ? rest.next() : null,
            chunk -> csv.of(chunk.get()))) {
      for (byte[] lines = lanes.next(); lines != null; lines = lanes.next()) {
        out.write(lines);
      }
    }
  }

  void write(String format, RowOutput output) {
    try (RowWriter writer = RowFormats.writer(format, output)) {
      chunks.forEach(chunk -> writer.write(chunk.get()));
      writer.finish();
    }
  }

  private static List<Observation> lines(String path, List<Observation> rows) {
    if (rows instanceof ColumnRows read) {
      List<Column> columns = new ArrayList<>(List.of(new ConstantColumn(path)));
      columns.addAll(read.columns());
      return new ColumnRows(labelled(read.names()), columns, read.size());
    }
    Observation.Builder line = Observation.builder();
    List<Observation> lines = new ArrayList<>(rows.size());
    for (Observation row : rows) {
      line.put(NODE_COLUMN, path);
      for (int i = 0; i < row.size(); i++) {
        line.put(columnOf(row.names().get(i)), row.valueAt(i));
      }
      lines.add(line.build());
    }
    return lines;
  }

  private static List<String> labelled(List<String> fields) {
    List<String> columns = new ArrayList<>(List.of(NODE_COLUMN));
    fields.forEach(field -> columns.add(columnOf(field)));
    return columns;
  }

  /** A row's own {@code node} makes way for the path. */
  private static String columnOf(String field) {
    return field.endsWith(NODE_COLUMN) && field.matches("(outputs\\.)*node")
        ? "outputs." + field
        : field;
  }

  @SuppressWarnings("unchecked") // A stored list holds only rows.
  private static List<Observation> rowsOf(List<?> outputs) {
    return outputs instanceof StoredList
        ? (List<Observation>) outputs
        : outputs.stream()
            .filter(Observation.class::isInstance)
            .map(Observation.class::cast)
            .toList();
  }

  private static void collect(
      Observation node, String path, boolean root, String rows, List<Part> parts) {
    if (node.get(rows) instanceof List<?> outputs) {
      parts.add(new Part(path, rowsOf(outputs)));
    }
    String prefix = root ? "" : path + "/";
    for (String key : node.names()) {
      if (node.get(key) instanceof Observation map && !NOT_NODES.contains(key)) {
        Observation children = key.equals("children") ? map : Observation.of(key, map);
        for (String name : children.names()) {
          if (children.get(name) instanceof Observation child) {
            collect(child, prefix + name, false, rows, parts);
          }
        }
      }
    }
  }
}
