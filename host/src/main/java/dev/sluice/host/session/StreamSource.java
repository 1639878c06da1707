package dev.sluice.host.session;

import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Jobs;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Java stream as batches, each of the rows that have arrived since the last.
 *
 * <p>An iterator cannot say whether its next row is ready. So a thread reads it, and a row that
 * arrives alone need not wait for a batch to fill.
 */
public final class StreamSource implements BatchStream {
  private static final int MAX_ROWS_AHEAD = 4096;

  /** A source that is blocked where no interrupt reaches is left to close itself later. */
  private static final long CLOSE_PATIENCE_MILLIS = 1000;

  private final Stream<? extends Map<String, ?>> source;
  private final Consumer<String> warnings;
  private List<Observation> arrived = new ArrayList<>();
  private @Nullable Thread reader;
  private @Nullable Throwable failure;
  private boolean ended;
  private boolean closed;

  /** Reads nothing before the first batch is asked for. */
  public StreamSource(Stream<? extends Map<String, ?>> source, Consumer<String> warnings) {
    this.source = source;
    this.warnings = warnings;
  }

  @Override
  public synchronized @Nullable Batch next() {
    if (reader == null && !closed) {
      reader = new Thread(this::readAll, "sluice-source");
      reader.setDaemon(true);
      reader.start();
    }
    while (arrived.isEmpty() && !ended && !closed) {
      await();
    }
    if (closed) {
      throw new CancellationException();
    } else if (!arrived.isEmpty()) {
      Batch batch = Batch.of(arrived);
      arrived = new ArrayList<>();
      notifyAll();
      return batch;
    } else if (failure instanceof Error error) {
      throw error;
    } else if (failure != null) {
      throw failure instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(failure);
    }
    return null;
  }

  @Override
  public void close() {
    Thread started;
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      started = reader;
      notifyAll();
    }
    if (started == null) {
      source.close();
      return;
    }
    started.interrupt();
    try {
      started.join(CLOSE_PATIENCE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Pushes, since the iterator of a stream with a flatMap in it would read all of that at once. */
  private void readAll() {
    Throwable thrown = null;
    try (source) {
      source.sequential().forEach(map -> add(JavaValues.row(map, warnings)));
    } catch (Throwable e) { // Even a checked one, thrown by a trick, must not pass for the end.
      thrown = e;
    }
    synchronized (this) {
      failure = thrown;
      ended = true;
      notifyAll();
    }
  }

  private synchronized void add(Observation row) {
    while (arrived.size() >= MAX_ROWS_AHEAD && !closed) {
      await();
    }
    if (closed) {
      throw new CancellationException();
    }
    arrived.add(row);
    if (arrived.size() == 1) {
      notifyAll();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // Its callers loop.
  private synchronized void await() {
    try {
      wait();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
  }
}
