package dev.sluice.host.builtin;

import static dev.sluice.host.step.AggregationMethod.NONE;
import static dev.sluice.host.step.AggregationMethod.SUM;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.expression.RowExpressions;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Generation;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a series on a regular grid of times.
 *
 * <p>IF cuts every row into seconds and adds those up. Here rows and intervals are walked together,
 * and each row is weighed by its overlap with each interval, so the cost follows the rows in and
 * out. The figures are IF's, save that an average keeps its last second. That includes IF's habit
 * of counting the sample that starts at {@code end-time}: see {@link #limit}.
 */
record TimeSync(
    long start, long end, long interval, long resolution, boolean pads, Generation generation)
    implements Step {

  private static final String RESOLUTION = "upsampling-resolution";
  private static final int BATCH_ROWS = 4096;

  /** A row, with its position in the input and the time that it covers. */
  record Span(Observation row, int index, long start, long end) {}

  static Builtin builtin(Generation generation) {
    return Builtin.of(
            "TimeSync",
            "Puts a series on a regular grid of times.",
            List.of("start-time", "end-time", "interval", "allow-padding", RESOLUTION),
            settings -> create(settings, generation))
        .declaring(
            new Declarations()
                .add("timestamp", "RFC3339", NONE, "when the observation starts")
                .add("duration", "seconds", SUM, NONE, "how long it lasts"),
            new Declarations())
        .notArithmetic();
  }

  private static Step create(Section settings, Generation generation) {
    Optional<Long> start = Timeline.time(settings, "start-time");
    Optional<Long> end = Timeline.time(settings, "end-time");
    Optional<Long> interval = Timeline.span(settings, "interval");
    settings.require("allow-padding");
    boolean pads = settings.flag("allow-padding", false);
    if (start.isPresent() && end.isPresent()) {
      long period = end.get() - start.get();
      if (period <= 0) {
        settings.error("end-time", "\"start-time\" must be before \"end-time\"");
      }
      interval.ifPresent(
          step -> Timeline.checkRows(settings, "interval", (double) Timeline.steps(period, step)));
    }
    Optional<Long> resolution =
        settings.has(RESOLUTION) ? Timeline.span(settings, RESOLUTION) : Optional.empty();
    if (interval.isPresent() && resolution.isPresent() && interval.get() % resolution.get() != 0) {
      settings
          .reportingAs(ErrorClass.CONFIG)
          .error(RESOLUTION, "\"interval\" must be a multiple of \"" + RESOLUTION + "\"");
    }
    return new TimeSync(
        start.orElse(0L),
        end.orElse(0L),
        interval.orElse(1L),
        resolution.orElse(Timeline.SECOND),
        pads,
        generation);
  }

  @Override
  public BatchStream apply(Batch input, Call call) {
    List<Observation> rows = input.rows();
    if (rows.isEmpty()) {
      return BatchStream.of();
    }
    List<Span> spans = spans(rows);
    Span last = spans.get(spans.size() - 1);
    checkEdges(spans.get(0).start(), last.end(), call.log());
    long limit = limit(last.end());
    Interval current = new Interval(call.aggregation(), generation, call.log(), resolution);
    return new BatchStream() {
      private long from = start;
      private int next;

      @Override
      public @Nullable Batch next() {
        List<Observation> results = new ArrayList<>();
        IntStream.Builder origins = IntStream.builder();
        for (; from < limit && results.size() < BATCH_ROWS; from += interval) {
          Jobs.checkCancelled();
          long to = Math.min(from + interval, limit);
          long at = from;
          Span opening = null;
          while (at < to) {
            Span span = next < spans.size() ? spans.get(next) : null;
            if (span == null || span.start() > at) {
              long until = span == null ? to : Math.min(span.start(), to);
              current.pad(span == null ? last : span, until - at);
              at = until;
            } else if (span.end() > at || span.start() == at) {
              long until = Math.min(span.end(), to);
              current.add(span, until - at);
              opening = at == from && (span.start() == from || until == to) ? span : opening;
              next += until == span.end() ? 1 : 0;
              at = until;
            } else {
              next++;
            }
          }
          results.add(current.finish(from, to));
          // An interval continues the row that starts with it, or that covers it.
          origins.add(opening == null ? Batch.NO_INPUT : opening.index());
        }
        int[] inputs = origins.build().toArray();
        return results.isEmpty() ? null : Batch.joined(results, row -> inputs[row]);
      }
    };
  }

  /**
   * Returns where the output ends. IF keeps the sample that starts at {@code end-time}, if the rows
   * go on; before 0.7 its padding made one too. Published totals hold that sample.
   */
  private long limit(long rowsEnd) {
    if (interval % resolution != 0 || rowsEnd == end) {
      return end;
    }
    long afterSample = start + ((end - start) / resolution + 1) * resolution;
    if (rowsEnd > end) {
      return Math.min(rowsEnd, afterSample);
    }
    return generation.isBefore(Generation.IF_1) ? afterSample : end;
  }

  private void checkEdges(long rowsStart, long rowsEnd, Log log) {
    String rows = Timeline.format(rowsStart) + " to " + Timeline.format(rowsEnd);
    String period = Timeline.format(start) + " to " + Timeline.format(end);
    String covered = "the rows cover " + rows + ", and the period is " + period;
    if (!pads && (rowsStart > start || rowsEnd < end)) {
      throw new SluiceError(
          ErrorClass.INVALID_PADDING,
          covered + "; shorten it, or set \"allow-padding: true\" to fill the rest with zeros");
    } else if (rowsStart >= end || rowsEnd <= start) {
      log.warn("TimeSync gives only padding: " + covered);
    }
  }

  private static List<Span> spans(List<Observation> rows) {
    List<Span> spans = new ArrayList<>(rows.size());
    RowExpressions expressions = new RowExpressions();
    try {
      for (Observation row : rows) {
        spans.add(span(expressions.asNumber(row, "duration"), spans.size()));
      }
    } catch (SluiceError e) {
      throw Fields.inRow(spans.size(), e);
    }
    spans.sort(Comparator.comparingLong(Span::start).thenComparingLong(Span::end));
    for (int i = 1; i < spans.size(); i++) {
      Span earlier = spans.get(i - 1);
      Span later = spans.get(i);
      if (later.start() < earlier.end()) {
        throw new SluiceError(
            ErrorClass.INVALID_INPUT,
            "observations overlap: row "
                + (later.index() + 1)
                + " starts at "
                + Timeline.format(later.start())
                + ", but row "
                + (earlier.index() + 1)
                + " lasts until "
                + Timeline.format(earlier.end())
                + "; if they are of different things, regroup them first");
      }
    }
    return spans;
  }

  private static Span span(Observation row, int index) {
    if (!row.containsKey("timestamp")) {
      throw Fields.missing(row, "timestamp", ErrorClass.INPUT_VALIDATION);
    }
    Object timestamp = row.get("timestamp");
    Instant instant = Timestamps.of(timestamp).orElse(null);
    if (instant == null) {
      throw Fields.wrong("timestamp", Timestamps.EXPECTED, timestamp);
    }
    double seconds = Fields.notNegative(row, "duration");
    if (seconds > Timeline.MAX_SECONDS) {
      throw Fields.wrong("duration", "at most 1e12 seconds", row.get("duration"));
    }
    long start = Timeline.of(instant);
    return new Span(row, index, start, start + Timeline.span(seconds));
  }
}
