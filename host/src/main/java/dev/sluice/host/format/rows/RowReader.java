package dev.sluice.host.format.rows;

import org.jspecify.annotations.Nullable;

/** Hands out the rows of one input in order, in bounded memory. For one thread. */
@FunctionalInterface
public interface RowReader extends AutoCloseable {
  /**
   * Blocks for one row, and returns it with those that have arrived after it. Returns null after
   * the last.
   *
   * @throws dev.sluice.SluiceError if the input cannot be read, is malformed or is cut short
   */
  @Nullable Chunk next();

  /** Frees what it holds, whether it was read to the end or not. Safe to repeat. */
  @Override
  default void close() {}
}
