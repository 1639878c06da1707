package dev.sluice.host.engine;

import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.LateFieldError;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.rows.RowWriter;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.text.RowError;
import org.jspecify.annotations.Nullable;

/** Joins a reader and a writer of rows to the two ends of a pipeline. */
public final class RowPipe {
  private RowPipe() {}

  /** Returns a reader's rows, each with its line in the input that the user calls {@code name}. */
  public static BatchStream batches(RowReader reader, String name) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        Chunk chunk = reader.next();
        return chunk == null ? null : Batch.of(chunk.rows()).fromLines(name, chunk.lines());
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }

  /** Writes each batch as it comes, and closes the stream. Does not finish the writer. */
  public static void drain(BatchStream rows, RowWriter writer) {
    try (rows) {
      for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
        write(batch, writer);
      }
    }
  }

  private static void write(Batch batch, RowWriter writer) {
    try {
      writer.write(batch.rows());
    } catch (LateFieldError e) {
      Batch.LineNumbers lines = batch.lines().orElse(null);
      long line = lines == null ? 0 : lines.of().applyAsLong(e.row());
      throw lines == null || line == 0
          ? e
          : RowError.within("in line " + line + " of " + lines.file() + ", ", e);
    }
  }
}
