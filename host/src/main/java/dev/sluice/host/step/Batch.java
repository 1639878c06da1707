package dev.sluice.host.step;

import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A run of rows, and for each the input that it came from. Immutable.
 *
 * <p>An input is named by its index in the batch that the step was given. That is decided once, by
 * the step, and namespaces, mapping and expressions all follow it.
 */
public final class Batch {
  /** Stands for the input of a row that has none, such as a total or an imported row. */
  public static final int NO_INPUT = -1;

  private final List<Observation> rows;
  private final long start;
  private final IntUnaryOperator inputs;
  private final @Nullable LineNumbers lines;

  /**
   * Where in a file each row was read.
   *
   * @param of from a row's index to its line, from 1; to 0 if it has none
   */
  public record LineNumbers(String file, IntToLongFunction of) {}

  private Batch(
      List<Observation> rows, long start, IntUnaryOperator inputs, @Nullable LineNumbers lines) {
    this.rows = rows;
    this.start = start;
    this.inputs = inputs;
    this.lines = lines;
  }

  /** Returns rows that each come from the input with the same index. */
  public static Batch of(List<Observation> rows) {
    return new Batch(rows, 0, IntUnaryOperator.identity(), null);
  }

  /** Returns rows that come from no single input. */
  public static Batch alone(List<Observation> rows) {
    return new Batch(rows, 0, row -> NO_INPUT, null);
  }

  /** Returns rows with a function, safe to repeat, from each one's index to its input's. */
  public static Batch joined(List<Observation> rows, IntUnaryOperator inputs) {
    return new Batch(rows, 0, inputs, null);
  }

  /** Returns the rows. Those of a long series may be read from disk, so walk them in order. */
  public List<Observation> rows() {
    return rows;
  }

  public int size() {
    return rows.size();
  }

  /** Returns the index of the input that a row came from, or {@link #NO_INPUT}. */
  public int inputOf(int row) {
    return inputs.applyAsInt(row);
  }

  /** Returns how many rows of the series come before these, for an error that names a row. */
  public long start() {
    return start;
  }

  public Batch startingAt(long rowsBefore) {
    return new Batch(rows, rowsBefore, inputs, lines);
  }

  /** Returns these rows with the line of {@code file} that each was read from, for errors. */
  public Batch fromLines(String file, IntToLongFunction lineOfRow) {
    return new Batch(rows, start, inputs, new LineNumbers(file, lineOfRow));
  }

  /** Returns these rows and their lines as a step's input, after so many others of the series. */
  public Batch asInput(long rowsBefore) {
    return new Batch(rows, rowsBefore, IntUnaryOperator.identity(), lines);
  }

  /** Returns some of the rows, which follow the first {@code offset}. */
  Batch part(List<Observation> some, int offset) {
    LineNumbers all = lines;
    return new Batch(
        some,
        start + offset,
        row -> inputs.applyAsInt(offset + row),
        all == null ? null : new LineNumbers(all.file, row -> all.of.applyAsLong(offset + row)));
  }

  public Optional<LineNumbers> lines() {
    return Optional.ofNullable(lines);
  }

  /** Returns as many other rows, with the same inputs. */
  public Batch withRows(List<Observation> changed) {
    return new Batch(changed, start, inputs, lines);
  }
}
