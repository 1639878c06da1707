package dev.sluice.protocol.wire;

import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;

/**
 * As many rows as one message carries.
 *
 * @param fields the message's {@code rows}, or its {@code count} and {@code columns}
 */
public record MessageBody(Observation fields, int size) {
  /** Fewer rows than this are no quicker as columns, and slower in a short run. */
  public static final int MIN_COLUMN_ROWS = 64;

  /** Returns the first chunk of {@code rows}, which holds a row if there is one. */
  public static MessageBody first(List<Observation> rows, boolean columnsAllowed) {
    if (columnsAllowed && rows.size() >= MIN_COLUMN_ROWS) {
      Columns alike = Columns.leading(rows);
      // Short runs of one shape must not cut a series into many small messages.
      if (alike.count() >= Math.min(rows.size(), Messages.MAX_CHUNK_ROWS)) {
        return of(alike);
      }
    }
    int size = Messages.chunkEnd(rows, 0, Messages.MAX_CHUNK_ROWS);
    return new MessageBody(Observation.of("rows", rows.subList(0, size)), size);
  }

  public static MessageBody of(Columns columns) {
    return new MessageBody(columns.in(Observation.EMPTY), columns.count());
  }

  /** Returns one or more copies of {@code header} that carry {@code rows} between them. */
  public static List<Observation> all(
      Observation header, List<Observation> rows, boolean columnsAllowed) {
    List<Observation> messages = new ArrayList<>();
    int start = 0;
    do {
      MessageBody chunk = first(rows.subList(start, rows.size()), columnsAllowed);
      start += chunk.size;
      messages.add(chunk.in(header, start < rows.size()));
    } while (start < rows.size());
    return messages;
  }

  /** Returns the message. {@code more} says that further chunks follow. */
  public Observation in(Observation header, boolean more) {
    Observation message = header.withAll(fields);
    return more ? message.with("more", true) : message;
  }
}
