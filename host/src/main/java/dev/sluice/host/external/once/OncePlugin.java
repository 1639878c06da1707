package dev.sluice.host.external.once;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.StderrPump;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.program.ProgramStep;
import dev.sluice.host.external.program.output.StdoutReader;
import dev.sluice.host.external.warm.WarmScript;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.Step;
import dev.sluice.host.step.join.Printed;
import dev.sluice.host.step.join.Spelling;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Printout;
import dev.sluice.protocol.codec.RowCodec;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The {@code once} protocol: a process for each call, rows on its stdin, rows on its stdout. */
public final class OncePlugin implements Plugin {
  private final Program program;
  private final ProcessSettings settings;
  private final WarmScript warm;

  public OncePlugin(Program program) {
    this(program, new WarmScript());
  }

  private OncePlugin(Program program, WarmScript warm) {
    this.warm = warm;
    this.program = program;
    this.settings = program.settings();
  }

  @Override
  public boolean isSerial() {
    return !settings.parallel();
  }

  @Override
  public Step step(Observation nodeSettings) {
    return new ProgramStep(program) {
      @Override
      public BatchStream apply(Batch input, Call call) {
        return BatchStream.of(
            new OncePlugin(program.during(call), warm).run(input.rows(), call.node()));
      }
    };
  }

  @Override
  public void close() {
    warm.close();
  }

  private Batch run(List<Observation> rows, String node) {
    List<Observation> sent = program.sent(rows);
    Exchange.Feeder input = stdin -> RowCodec.write(settings.format(), sent, stdin);
    try {
      return program.withRetries(
          () ->
              rowsFrom(
                  rows,
                  sent,
                  Exchange.run(
                      warm.launch(program, node),
                      program.log(),
                      program.watch(node),
                      settings.exitCodes(),
                      settings.maxOutputBytes(),
                      input,
                      stdout -> decode(stdout, sent))));
    } catch (ProcessFailure failure) {
      throw program.error(failure, node, settings.format().toString(), input);
    }
  }

  /**
   * Returns the step's rows, given its inputs, what was sent of them, and how the process ended.
   */
  public Batch rowsFrom(
      List<Observation> rows,
      List<Observation> sent,
      Exchange.Finished<Optional<Printout>> finished)
      throws ProcessFailure {
    // In these formats no rows are no text, so there may have been nothing to echo.
    boolean silent =
        finished.value().isEmpty()
            && rows.isEmpty()
            && (settings.format() == Format.CSV || settings.format() == Format.JSONL);
    if (settings.output() == ProcessSettings.Output.NONE || silent) {
      return Batch.of(rows);
    }
    try {
      if (finished.value().isEmpty()) {
        throw new ProcessFailure(Reason.NO_OUTPUT, "printed nothing")
            .detail(
                "hint",
                "print [] for no rows, or put \"output: none\" under process to pass the rows through");
      }
      Printout output = finished.value().get();
      if (finished.heldStdout() && output.rows().size() < rows.size()) {
        throw new ProcessFailure(
                Reason.UNREADABLE_OUTPUT,
                "exited after %s of %s rows, while a process that it had started still held its stdout"
                    .formatted(output.rows().size(), rows.size()))
            .detail(
                "hint", "end the script with \"wait\", or send that process's output elsewhere");
      }
      return program.join(
          rows,
          Printed.of(
              StdoutReader.checked(output, sent, program::warn),
              settings.format() == Format.CSV ? Spelling.CELLS : Spelling.TYPED));
    } catch (ProcessFailure failure) {
      throw failure.ended(OptionalInt.of(finished.exitCode()), finished.stderr());
    }
  }

  /** Reads a process's stdout. Returns empty if it holds no list of rows. */
  public Optional<Printout> decode(InputStream stdout, List<Observation> sent) throws IOException {
    if (settings.output() == ProcessSettings.Output.ROWS) {
      return StdoutReader.read(settings.format(), stdout, sent);
    }
    new StderrPump(line -> program.log().from(program.name(), line), program.variables())
        .drain(stdout);
    return Optional.empty();
  }
}
