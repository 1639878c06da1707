package dev.sluice.host.tools;

import dev.sluice.ErrorClass;
import dev.sluice.host.format.rows.CsvLines;
import dev.sluice.host.manifest.Node;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Fields of a result as {@code if-csv} lays them out: a line for each node, a column a time. */
public final class FieldTable {
  private static final String PATH = "Path";
  private static final String AGGREGATED = "Aggregated";

  /** A node's n-th row at one time shares a column with the n-th of other nodes. */
  private record Column(Object time, int occurrence) {}

  private record NodeRows(
      String path, @Nullable Observation totals, Map<Column, Observation> rows) {}

  private final List<String> fields;
  private final List<NodeRows> nodes = new ArrayList<>();
  private final Map<Column, String> headings = new LinkedHashMap<>();
  private final Set<String> taken = new HashSet<>(Set.of(PATH, AGGREGATED));
  private final Set<String> known = new LinkedHashSet<>();
  private int nodesWithNewTimes;

  private FieldTable(List<String> fields) {
    this.fields = fields;
  }

  /**
   * Returns the table.
   *
   * @throws dev.sluice.InvalidManifestError if the run failed, or no output has one of the fields
   */
  public static FieldTable of(SavedResult result, List<String> fields) {
    FieldTable table = new FieldTable(fields);
    Node root = result.complete().root();
    table.collect(root, root.name());
    if (table.nodes.isEmpty()) {
      throw SavedResult.refusal(
          ErrorClass.MANIFEST_VALIDATION,
          result.name() + " has no outputs; run it first, with: sluice run");
    }
    for (String field : fields) {
      if (!table.known.contains(field)) {
        throw SavedResult.refusal(
            ErrorClass.PARSE_CLI_PARAMS,
            "no output in %s has \"%s\"%s"
                .formatted(result.name(), field, Names.hint(field, table.known)));
      }
    }
    return table;
  }

  /** Writes the table, with text that a spreadsheet would run as a formula made harmless. */
  public void write(OutputStream out) throws IOException {
    List<Column> columns = new ArrayList<>(headings.keySet());
    if (nodesWithNewTimes > 1) {
      columns.sort(Comparator.comparing(FieldTable::instant));
    }
    boolean aggregated = nodes.stream().anyMatch(node -> node.totals() != null);
    Observation.Builder line = Observation.builder();
    List<Observation> lines = new ArrayList<>();
    for (NodeRows node : nodes) {
      for (String field : fields) {
        line.put(PATH, node.path() + "." + field);
        if (aggregated) {
          line.put(AGGREGATED, node.totals() == null ? null : node.totals().get(field));
        }
        for (Column column : columns) {
          line.put(
              headings.getOrDefault(column, ""),
              node.rows().getOrDefault(column, Observation.EMPTY).get(field));
        }
        lines.add(line.build());
      }
    }
    Csv.write(lines, CsvLines::asText, out);
  }

  private void collect(Node node, String path) {
    Observation totals = node.written().value("aggregated") instanceof Observation map ? map : null;
    if (totals != null || !node.outputs().isEmpty()) {
      int columnsBefore = headings.size();
      nodes.add(new NodeRows(path, totals, byColumn(node.outputs())));
      nodesWithNewTimes += headings.size() > columnsBefore ? 1 : 0;
      known.addAll(Csv.columns(node.outputs()));
      known.addAll(totals == null ? List.of() : totals.names());
    }
    for (Node child : node.children()) {
      collect(child, path + (child.direct() ? "." : ".children.") + child.name());
    }
  }

  private Map<Column, Observation> byColumn(List<Observation> rows) {
    Map<Column, Observation> placed = new HashMap<>();
    Map<Object, Integer> seen = new HashMap<>();
    for (Observation row : rows) {
      Object timestamp = row.get("timestamp");
      String text = timestamp == null ? "no timestamp" : Csv.cell(timestamp);
      Object time = Timestamps.key(timestamp);
      Column column = new Column(time, seen.merge(time, 1, Integer::sum));
      headings.computeIfAbsent(column, unused -> heading(text, column.occurrence()));
      placed.put(column, row);
    }
    return placed;
  }

  private String heading(String text, int occurrence) {
    for (int number = occurrence; ; number++) {
      String heading = number == 1 ? text : text + " (" + number + ")";
      if (taken.add(heading)) {
        return heading;
      }
    }
  }

  private static Instant instant(Column column) {
    return column.time() instanceof Instant instant ? instant : Instant.MAX;
  }
}
