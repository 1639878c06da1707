package dev.sluice.host.external.worker;

import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.DoubleColumn;
import dev.sluice.host.columns.ValueColumn;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.wire.Columns;
import dev.sluice.protocol.wire.MessageBody;
import dev.sluice.protocol.wire.Messages;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Moves rows between the host's lists and messages. Columns cross without becoming rows. */
final class MessageBodies {
  private MessageBodies() {}

  /** Returns the rows from {@code start} that fit one message, but none from {@code end} on. */
  static MessageBody first(List<Observation> rows, int start, int end, boolean columnsAllowed) {
    int count = Math.min(end - start, columnsAllowed ? Columns.MAX_ROWS : Messages.MAX_CHUNK_ROWS);
    if (columnsAllowed
        && count >= MessageBody.MIN_COLUMN_ROWS
        && rows instanceof ColumnRows table) {
      List<IntFunction<@Nullable Object>> cells = new ArrayList<>();
      table.columns().forEach(column -> cells.add(row -> column.get(start + row)));
      return MessageBody.of(Columns.gather(table.names(), cells, count));
    }
    return MessageBody.first(rows.subList(start, start + count), columnsAllowed);
  }

  /** Writes the messages of one call, making each only when it is due. */
  static void write(
      Observation header, List<Observation> rows, boolean columnsAllowed, OutputStream out)
      throws IOException {
    int start = 0;
    do {
      MessageBody chunk = first(rows, start, rows.size(), columnsAllowed);
      start += chunk.size();
      Json.writeLines(List.of(chunk.in(header, start < rows.size())), out);
    } while (start < rows.size());
  }

  /** Returns the rows of a result's chunks, as columns if all have the same ones. */
  static List<Observation> concatenate(List<List<Observation>> chunks) {
    if (chunks.size() == 1) {
      return chunks.get(0);
    }
    List<ColumnRows> tables =
        chunks.stream().filter(ColumnRows.class::isInstance).map(ColumnRows.class::cast).toList();
    if (tables.size() < chunks.size()
        || tables.stream().map(ColumnRows::names).distinct().count() != 1) {
      return chunks.stream().flatMap(List::stream).toList();
    }
    int size = tables.stream().mapToInt(ColumnRows::size).sum();
    List<String> names = tables.get(0).names();
    List<Column> columns = new ArrayList<>();
    for (int field = 0; field < names.size(); field++) {
      @Nullable Object[] values = new Object[size];
      int filled = 0;
      for (ColumnRows table : tables) {
        Column part = table.columns().get(field);
        for (int row = 0; row < table.size(); row++) {
          values[filled++] = part.get(row);
        }
      }
      columns.add(ValueColumn.packed(values));
    }
    return new ColumnRows(names, columns, size);
  }

  static ColumnRows rowsOf(Columns columns) {
    List<Column> held = new ArrayList<>();
    for (List<?> values : columns.values()) {
      held.add(
          values instanceof Columns.Floats floats
              ? new DoubleColumn(floats.array())
              : ValueColumn.packed(values.toArray()));
    }
    return new ColumnRows(columns.names(), held, columns.count());
  }
}
