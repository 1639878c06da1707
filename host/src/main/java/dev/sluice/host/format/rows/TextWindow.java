package dev.sluice.host.format.rows;

import dev.sluice.host.text.TextStream;
import dev.sluice.protocol.codec.CsvLexer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.concurrent.CancellationException;

/** The part of an input's text that has arrived and is not yet parsed, in UTF-8. */
final class TextWindow implements AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 18;
  private static final int MAX_ROW_BYTES = CsvLexer.MAX_RECORD_BYTES;

  byte[] bytes = new byte[BUFFER_BYTES];

  /** Where the text that is still needed starts, how far it has been looked at, and its end. */
  int start;

  int position;
  int limit;

  private final RowInput input;
  private final InputStream text;
  private boolean ended;
  private boolean isEmpty = true;

  TextWindow(RowInput input) {
    this.input = input;
    this.text =
        new TextStream(
            input.source().open(),
            input.name(),
            input.dialect().encoding(),
            TextStream.Mode.LINES,
            input.warnings());
  }

  /** Blocks for more text, for the row that starts on {@code line}. Returns false at the end. */
  boolean fill(long line) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    } else if (limit - start >= MAX_ROW_BYTES) {
      throw input.error(line, "this row is longer than " + (MAX_ROW_BYTES >> 20) + " MiB");
    } else if (start > 0) {
      System.arraycopy(bytes, start, bytes, 0, limit - start);
      position -= start;
      limit -= start;
      start = 0;
    } else if (limit == bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * limit);
    }
    int before = limit;
    try {
      while (!ended && limit < bytes.length && (limit == before || text.available() > 0)) {
        int count = text.read(bytes, limit, bytes.length - limit);
        ended = count < 0;
        limit += Math.max(count, 0);
      }
    } catch (IOException e) {
      throw input.source().failure(e);
    }
    if (isEmpty && limit == 0 && input.source().isRepeatable()) {
      input.warn(" is empty");
    }
    isEmpty = false;
    return limit > before;
  }

  @Override
  public void close() {
    try {
      text.close();
    } catch (IOException e) {
      // Nothing was written, so nothing is lost.
    }
  }
}
