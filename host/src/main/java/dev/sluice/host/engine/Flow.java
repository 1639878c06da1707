package dev.sluice.host.engine;

import dev.sluice.SluiceError;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.plan.Stage;
import dev.sluice.host.step.AggregationRules;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchGatherer;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.FailedRows;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One series on its way through steps. It is built a step at a time, and does nothing until its
 * rows are pulled. For one thread.
 *
 * <p>Steps that work on each row and follow one another form a {@link Segment}, through which
 * batches go side by side. Any other step is given the whole series as one batch, which is spooled
 * if it is long; what that step returns flows on in batches again.
 */
final class Flow implements BatchStream {
  /**
   * What the steps of one series share.
   *
   * @param endless whether the source may never end, so that limits hold for each batch
   * @param keepsText whether the rows go to a writer that can use the text of a file's cells
   */
  record Setting(
      PluginSet plugins,
      AggregationRules rules,
      Host host,
      Component component,
      FailedRows failed,
      boolean endless,
      boolean keepsText) {}

  private final Setting setting;
  private final Consumer<StepRecord> records;
  private final List<StepRun> steps = new ArrayList<>();
  private PendingExpressions pending;
  private BatchStream rows;
  private @Nullable SluiceError failure;
  private boolean closed;

  /** Tells {@code records} of each step that was called, when it ends or is closed. */
  Flow(
      Setting setting,
      BatchStream source,
      PendingExpressions pending,
      Consumer<StepRecord> records) {
    this.setting = setting;
    this.records = records;
    this.rows = source;
    this.pending = pending;
  }

  /** Adds a step. Its rows get {@code defaultsAfter} if it observes, or is given none. */
  void add(Stage.Step stage, int stagesAfter, Defaults defaultsAfter) {
    StepRun step = new StepRun(setting, stage, stagesAfter, pending, defaultsAfter);
    steps.add(step);
    pending = step.pending();
    if (!step.takesBatches()) {
      rows = new WholeSeries(rows, step);
    } else if (rows instanceof Segment segment) {
      segment.add(step);
    } else {
      rows = new Segment(rows, step, setting.host().jobs());
    }
  }

  /** Returns what holds the rows as they are at this point, once the flow has ended. */
  BatchGatherer keep() {
    BatchGatherer kept = new BatchGatherer();
    rows =
        rows.map(
            batch -> {
              kept.add(batch);
              return batch;
            });
    return kept;
  }

  /** Returns the state of the expressions after the last step. */
  PendingExpressions pending() {
    return pending;
  }

  @Override
  public @Nullable Batch next() {
    try {
      Batch batch = closed ? null : rows.next();
      if (batch == null) {
        close();
      }
      return batch;
    } catch (SluiceError e) {
      failure = e;
      throw e;
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      try {
        rows.close();
      } finally {
        for (StepRun step : steps) {
          step.record(failure).ifPresent(this::report);
        }
      }
    }
  }

  private void report(StepRecord record) {
    records.accept(record);
    Host host = setting.host();
    if (host.options().debug() && record.error().isEmpty()) {
      host.log()
          .debug(
              String.format(
                  "%s: %s took %s to %d in %d ms",
                  setting.component().name(),
                  record.plugin(),
                  Excerpts.count(record.rowsIn(), "row"),
                  record.rowsOut(),
                  record.nanoseconds() / 1_000_000));
    }
  }

  /** A step that needs all of its input before it starts. */
  private static final class WholeSeries implements BatchStream {
    private final BatchStream input;
    private final StepRun step;
    private @Nullable BatchStream output;

    WholeSeries(BatchStream input, StepRun step) {
      this.input = input;
      this.step = step;
    }

    @Override
    public @Nullable Batch next() {
      if (output == null) {
        output = step.apply(input.collect().asInput(0));
      }
      Jobs.checkCancelled();
      return output.next();
    }

    @Override
    public void close() {
      input.close();
      if (output != null) {
        output.close();
      }
    }
  }
}
