package dev.sluice.host.engine;

import dev.sluice.ProcessExecutionError;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.plan.Stage;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Granularity;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Members;
import dev.sluice.host.step.Series;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Excerpts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One step at work on one series, a batch at a time. Thread-safe. */
final class StepRun {
  private final Flow.Setting setting;
  private final Stage.Step stage;
  private final int stagesAfter;
  private final PendingExpressions pending;
  private final Defaults defaultsAfter;
  private final StepRunner runner;
  private final Step step;
  private final List<String> reads;
  private final Series whole;
  private final StepMeter meter = new StepMeter();

  /** Of batches that fail side by side, only one error ends the series. */
  private final Set<SluiceError> failures = ConcurrentHashMap.newKeySet();

  /** The defaults go in the rows of a step that observes, or that was given none. */
  StepRun(
      Flow.Setting setting,
      Stage.Step stage,
      int stagesAfter,
      PendingExpressions earlier,
      Defaults defaultsAfter) {
    this.setting = setting;
    this.stage = stage;
    this.stagesAfter = stagesAfter;
    this.pending = earlier.next(setting.plugins().isArithmetic(name()), stage.phase());
    this.defaultsAfter = defaultsAfter;
    this.runner = new StepRunner(setting, name());
    this.step = runner.step();
    this.reads = runner.reads(step);
    Members members =
        setting.host().options().progress() instanceof Members.Listener display
            ? new Members(display)
            : new Members();
    this.whole = new Series(setting.failed(), members);
  }

  private String name() {
    return stage.plugin();
  }

  PendingExpressions pending() {
    return pending;
  }

  /** Whether it takes a series in batches. May block while a worker says so. */
  boolean takesBatches() {
    return step.granularity() == Granularity.OBSERVATION;
  }

  boolean isSerial() {
    return setting.plugins().get(name()).isSerial();
  }

  /** Returns the step's rows for a batch, each with the line that its input was read from. */
  BatchStream apply(Batch input) {
    Jobs.checkCancelled();
    meter.addInput(input);
    Series series =
        (setting.endless() ? new Series(setting.failed(), whole.members()) : whole).forBatch(input);
    BatchStream output = metered(input, series, () -> start(input, series));
    Supplier<Optional<Batch>> next =
        () -> Optional.ofNullable(output.next()).map(out -> completed(input, out));
    return output.via(() -> metered(input, series, next).orElse(null));
  }

  /** Returns how it went, if it was called. {@code ending} is what ended the series early. */
  Optional<StepRecord> record(@Nullable SluiceError ending) {
    String error =
        ending != null && failures.contains(ending)
            ? ending.errorClass() + ": " + ending.summary()
            : "";
    return meter.wasCalled()
        ? Optional.of(meter.record(stage, stagesAfter, reads, whole.members().counts(), error))
        : Optional.empty();
  }

  private BatchStream start(Batch input, Series series) {
    if (setting.failed().isEmpty() || !step.isRowByRow()) {
      return call(input, series);
    }
    Bypass bypass = new Bypass(input, setting.failed());
    return bypass.around(live -> call(live, series.through(bypass::placeOf)));
  }

  private BatchStream call(Batch input, Series series) {
    return pending.around(
        input,
        setting.plugins().isBuiltin(name()) ? reads : null,
        this::warnOfText,
        shown -> runner.apply(shown, series));
  }

  private Batch completed(Batch input, Batch returned) {
    meter.addOutput(input, returned);
    Batch output = returned;
    if (setting.keepsText()) {
      output = CellText.restore(input, output);
    }
    Batch.LineNumbers lines = input.lines().orElse(null);
    if (lines != null && returned.lines().isEmpty()) {
      output =
          output.fromLines(
              lines.file(),
              row -> returned.inputOf(row) < 0 ? 0 : lines.of().applyAsLong(returned.inputOf(row)));
    }
    return input.size() == 0 || stage.phase() == Phase.OBSERVE
        ? defaultsAfter.fill(output)
        : output;
  }

  private <T> T metered(Batch input, Series series, Supplier<T> work) {
    long started = System.nanoTime();
    try {
      return work.get();
    } catch (SluiceError e) {
      throw failure(series.locate(masked(e)));
    } catch (OutOfMemoryError e) {
      if (takesBatches() || input.size() == 0) {
        throw e;
      }
      String rows = Excerpts.count(input.size(), "row");
      throw failure(
          Engine.outOfMemory("plugin \"" + name() + "\" had to hold a series of " + rows));
    } finally {
      meter.addTime(System.nanoTime() - started);
    }
  }

  private SluiceError failure(SluiceError error) {
    failures.add(error);
    return error;
  }

  /** The process package masks its own errors, where it cuts text short. */
  private SluiceError masked(SluiceError error) {
    String message = setting.host().variables().mask(error.getMessage());
    return message.equals(error.getMessage()) || error instanceof ProcessExecutionError
        ? error
        : new SluiceError(error.errorClass(), message);
  }

  private void warnOfText(String field) {
    setting
        .host()
        .log()
        .warn(
            "plugin \""
                + name()
                + "\" gets \""
                + field
                + "\" as text, which IF 1.1 would take for a sum; if it is one, start it with =");
  }
}
