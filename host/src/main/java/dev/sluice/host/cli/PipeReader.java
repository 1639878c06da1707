package dev.sluice.host.cli;

import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Jobs;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads an input on a thread of its own, one batch ahead. No interrupt ends a read of stdin or of a
 * named pipe, so this is what lets a failure or Ctrl-C end a run whose input is silent.
 */
final class PipeReader implements BatchStream {
  private final Thread thread;
  private @Nullable Batch ready;
  private @Nullable Throwable failure;
  private boolean ended;

  /** Opens the input on that thread too, since opening may block as well. */
  PipeReader(Supplier<BatchStream> input) {
    thread = new Thread(() -> read(input), "sluice-input");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public synchronized @Nullable Batch next() {
    try {
      while (ready == null && !ended) {
        wait();
      }
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
    Batch batch = ready;
    ready = null;
    notifyAll();
    if (batch == null && failure instanceof Error error) {
      throw error;
    } else if (batch == null && failure instanceof RuntimeException exception) {
      throw exception;
    }
    return batch;
  }

  /** Does not wait for the thread, which closes the input if its read ever returns. */
  @Override
  public void close() {
    thread.interrupt();
  }

  private void read(Supplier<BatchStream> input) {
    try (BatchStream rows = input.get()) {
      for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
        offer(batch);
      }
      end(null);
    } catch (InterruptedException closed) {
      end(new CancellationException());
    } catch (RuntimeException | Error e) {
      end(e);
    }
  }

  private synchronized void offer(Batch batch) throws InterruptedException {
    ready = batch;
    notifyAll();
    while (ready != null) {
      wait();
    }
  }

  private synchronized void end(@Nullable Throwable cause) {
    failure = cause;
    ended = true;
    notifyAll();
  }
}
