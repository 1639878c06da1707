package dev.sluice.host.step;

import dev.sluice.SluiceError;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/**
 * The series that a call's batch is part of: what lasts from batch to batch, and the lines of this
 * batch's rows. Thread-safe.
 */
public final class Series {
  /** The field in which a row that was let fail says why. */
  public static final String ERROR = "error";

  private final Shared shared;
  private final Batch batch;
  private final IntUnaryOperator places;
  private final AtomicBoolean namedALine;

  /** What the calls for all of its batches have in common. */
  private record Shared(FailedRows failed, Members members, Map<Class<?>, Object> states) {}

  /** Starts a series whose rows have only their numbers for names. */
  public Series(FailedRows failed, Members members) {
    this(
        new Shared(failed, members, new ConcurrentHashMap<>()),
        Batch.of(List.of()),
        IntUnaryOperator.identity(),
        new AtomicBoolean());
  }

  private Series(Shared shared, Batch batch, IntUnaryOperator places, AtomicBoolean namedALine) {
    this.shared = shared;
    this.batch = batch;
    this.places = places;
    this.namedALine = namedALine;
  }

  /** Returns a series of one batch, for a call that the engine does not make. */
  public static Series alone() {
    return new Series(new FailedRows(), new Members());
  }

  /** Returns this as the call for one of its batches sees it. */
  public Series forBatch(Batch input) {
    return new Series(shared, input, IntUnaryOperator.identity(), new AtomicBoolean());
  }

  /** Returns this for a step that is shown some of the rows, given their places in the batch. */
  public Series through(IntUnaryOperator placeOfShown) {
    return new Series(shared, batch, placeOfShown, namedALine);
  }

  /**
   * Returns the step's own state for this series, such as what is left of a time limit. In a stream
   * that may never end, each batch starts afresh.
   */
  public <T> T state(Class<T> type, Supplier<T> initial) {
    return type.cast(shared.states.computeIfAbsent(type, unused -> initial.get()));
  }

  /** Returns the counts of the step's calls for this series. */
  public Members members() {
    return shared.members;
  }

  /**
   * Names a row for a message, as in {@code row 7} or {@code row 7 (line 8 of in.csv)}.
   *
   * @param index its index in the batch, plus {@link Batch#start}
   */
  public String nameOf(long index) {
    long shown = index - batch.start();
    if (shown < 0 || shown >= batch.size()) {
      return "row " + (index + 1);
    }
    int row = places.applyAsInt((int) shown);
    String name = "row " + (batch.start() + row + 1);
    Batch.LineNumbers lines = batch.lines().orElse(null);
    if (lines == null || lines.of().applyAsLong(row) == 0) {
      return name;
    }
    namedALine.set(true);
    return name + " (line " + lines.of().applyAsLong(row) + " of " + lines.file() + ")";
  }

  /** Gives an error that names no line the lines of the whole batch as its place. */
  public SluiceError locate(SluiceError error) {
    Batch.LineNumbers lines = batch.lines().orElse(null);
    if (lines == null || batch.size() == 0 || namedALine.get() || error.place().isPresent()) {
      return error;
    }
    long first = lines.of().applyAsLong(0);
    long last = lines.of().applyAsLong(batch.size() - 1);
    if (first == 0 || last < first) {
      return error;
    }
    String range = first == last ? "line " + first : "lines " + first + " to " + last;
    return error.at(range + " of " + lines.file());
  }

  /**
   * Returns the row with {@code message} in {@link #ERROR}, and records that it failed. Steps that
   * work {@linkplain Step#isRowByRow row by row} are not shown it from then on.
   */
  public Observation fail(Observation row, String message) {
    return shared.failed.add(row, message);
  }

  /** Whether this or an earlier step let the row fail. An input's own {@code error} is no sign. */
  public boolean hasFailed(Observation row) {
    return shared.failed.contains(row);
  }
}
