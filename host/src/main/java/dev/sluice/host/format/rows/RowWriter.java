package dev.sluice.host.format.rows;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.util.List;

/**
 * Writes rows in one format to a file or a stream. For one thread.
 *
 * <p>A failure to write is a {@link SluiceError} whose cause is the {@link IOException}.
 */
public final class RowWriter implements AutoCloseable {
  private final RowOutput output;
  private final RowEncoder encoder;

  RowWriter(RowEncoder encoder, RowOutput output) {
    this.encoder = encoder;
    this.output = output;
  }

  /**
   * Writes rows, which have reached a stream's reader when this returns. Blocks for that reader.
   */
  public void write(List<Observation> rows) {
    try {
      encoder.write(rows);
      output.flush();
    } catch (IOException e) {
      throw output.failure(e);
    }
  }

  /** Ends the output. Only this gives a file its name. */
  public void finish() {
    try {
      encoder.finish();
      output.commit();
    } catch (IOException e) {
      throw output.failure(e);
    }
  }

  /** Throws away a file that was not finished. Leaves a stream open. Safe to repeat. */
  @Override
  public void close() {
    output.close();
  }
}
