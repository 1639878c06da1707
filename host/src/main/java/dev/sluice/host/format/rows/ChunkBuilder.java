package dev.sluice.host.format.rows;

import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Gathers parsed values into a chunk, and sees that each is a row. */
final class ChunkBuilder {
  private static final String ENVELOPE = "outputs";

  private final RowInput input;
  private final List<Observation> rows = new ArrayList<>();
  private final LongStream.Builder lines = LongStream.builder();

  /** Holds all the rows so far, until one comes that does not fit it. */
  private @Nullable JsonTemplate template;

  private byte[] text = {};
  private int templated;

  ChunkBuilder(RowInput input) {
    this.input = input;
  }

  int size() {
    return rows.size() + templated;
  }

  /**
   * Makes the only row so far, parsed from these bytes, the template of those that follow, if it
   * can be. The bytes must stay as they are until the chunk is built.
   */
  void useAsTemplate(byte[] bytes, int from, int to) {
    JsonTemplate made = JsonTemplate.of(rows.get(0), bytes, from, to);
    if (made != null && made.add(bytes, from, to) == to) {
      template = made;
      text = bytes;
      templated = 1;
      rows.clear();
    }
  }

  /** Adds the row at {@code from} if it fits the template, and returns its end; else -1. */
  int addByTemplate(int from, int limit, long line) {
    int end = template == null ? JsonTemplate.DECLINED : template.add(text, from, limit);
    if (end != JsonTemplate.DECLINED) {
      templated++;
      lines.add(line);
    }
    return end;
  }

  void add(@Nullable Object value, long line) {
    if (!(value instanceof Observation row)) {
      throw input.error(
          line, "expected a row, which is a map of fields, but found " + Excerpts.of(value));
    }
    if (template != null) {
      rows.addAll(template.rows(text));
      template = null;
      templated = 0;
    }
    rows.add(row);
    lines.add(line);
  }

  /** Adds a document that may be a row, a list of rows, or a map with that list as its outputs. */
  void addDocument(@Nullable Object value, long line) {
    Object content =
        value instanceof Observation map && map.get(ENVELOPE) instanceof List<?> list
            ? list
            : value;
    if (content instanceof List<?> items) {
      items.forEach(item -> add(item, line));
      return;
    }
    add(value, line);
    Observation row = rows.get(rows.size() - 1);
    for (String field : row.names()) {
      if (row.get(field) instanceof List<?> list && !list.isEmpty() && list.get(0) instanceof Map) {
        input.warn(
            " is read as a row with the list \""
                + field
                + "\" in it; if that list is the rows, name it \"outputs\" or leave out the map around it");
      }
    }
  }

  /** Returns null if there are no rows. */
  @Nullable Chunk build() {
    long[] all = lines.build().toArray();
    List<Observation> built =
        template != null ? template.rows(text) : Collections.unmodifiableList(rows);
    return built.isEmpty() ? null : new Chunk(built, row -> all[row]);
  }
}
