package dev.sluice.host.step;

import dev.sluice.SluiceError;
import dev.sluice.host.columns.ChunkedRows;
import dev.sluice.host.columns.RowLists;
import dev.sluice.protocol.Observation;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Batches that are made as they are asked for, which gives backpressure. For one thread. */
@FunctionalInterface
public interface BatchStream extends AutoCloseable {
  /** Blocks for the next batch. Returns null after the last. */
  @Nullable Batch next();

  /** Frees what it holds, whether it was read to the end or not. Safe to repeat. */
  @Override
  default void close() {}

  static BatchStream of(Batch... batches) {
    Iterator<Batch> rest = List.of(batches).iterator();
    return () -> rest.hasNext() ? rest.next() : null;
  }

  /** Returns this with each batch changed as it is taken. */
  default BatchStream map(UnaryOperator<Batch> change) {
    return via(
        () -> {
          Batch batch = next();
          return batch == null ? null : change.apply(batch);
        });
  }

  /** Returns this with no empty batch, and with a spooled one cut into those that fit in memory. */
  default BatchStream chunked() {
    return via(
        new BatchStream() {
          private Batch whole = Batch.of(List.of());
          private Iterator<List<Observation>> chunks = Collections.emptyIterator();
          private int offset;

          @Override
          public @Nullable Batch next() {
            while (!chunks.hasNext()) {
              Batch batch = BatchStream.this.next();
              if (batch == null || (batch.size() > 0 && !(batch.rows() instanceof ChunkedRows))) {
                return batch;
              }
              whole = batch;
              chunks = RowLists.chunks(batch.rows()).iterator();
              offset = 0;
            }
            Batch part = whole.part(chunks.next(), offset);
            offset += part.size();
            return part;
          }
        });
  }

  /** Returns this with its errors reworded. */
  default BatchStream failingAs(UnaryOperator<SluiceError> reword) {
    return via(
        () -> {
          try {
            return next();
          } catch (SluiceError e) {
            throw reword.apply(e);
          }
        });
  }

  /** Returns a stream that reads from {@code reader}, and closes this one. */
  default BatchStream via(BatchStream reader) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        return reader.next();
      }

      @Override
      public void close() {
        BatchStream.this.close();
      }
    };
  }

  /** Returns all that is left as one batch, spooled if it is long, and closes the stream. */
  default Batch collect() {
    try (BatchStream stream = this) {
      BatchGatherer all = new BatchGatherer();
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        all.add(batch);
      }
      return all.finish();
    }
  }
}
