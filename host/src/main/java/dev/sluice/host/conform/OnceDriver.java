package dev.sluice.host.conform;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.once.OncePlugin;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.Watchdog;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Printout;
import dev.sluice.protocol.codec.RowCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Runs a {@code once} plugin, and keeps its transcript. */
final class OnceDriver {
  /** A plugin that prints without end must not fill the kit's memory. */
  static final long MAX_OUTPUT_BYTES = 200_000_000;

  private OnceDriver() {}

  static TestRun run(Program program, List<Observation> rows, Duration timeout) throws Violation {
    return run(program, () -> program.launch(Transcript.NODE), rows, timeout);
  }

  static TestRun run(
      Program program, Program.Attempt<Launch> launch, List<Observation> rows, Duration timeout)
      throws Violation {
    ProcessSettings settings = program.settings();
    Transcript transcript = new Transcript(program);
    List<Observation> sent = program.sent(rows);
    byte[] input = Transcript.bytes(stdin -> RowCodec.write(settings.format(), sent, stdin));
    transcript.sent(input);
    try {
      OncePlugin plugin = new OncePlugin(program);
      Exchange.Finished<Optional<Printout>> finished =
          exchange(
              program,
              launch.run(),
              stdin -> stdin.write(input),
              timeout,
              settings.exitCodes(),
              transcript,
              stdout -> plugin.decode(stdout, sent));
      List<Observation> merged = plugin.rowsFrom(rows, sent, finished).rows();
      if (finished.leftRunning() > 0) {
        throw leftRunning(finished.leftRunning()).ended(OptionalInt.empty(), finished.stderr());
      }
      List<Observation> printed = finished.value().map(Printout::rows).orElse(List.of());
      return new TestRun(
          settings.format() == Format.CSV ? RowCodec.typed(printed) : printed,
          merged,
          transcript,
          null);
    } catch (ProcessFailure failure) {
      transcript.ended(failure.stderr());
      throw new Violation(failure, ruleOf(failure.reason()), transcript);
    }
  }

  /** Sends any bytes to a process of either protocol, and then the end of stdin. */
  static <T> Exchange.Finished<T> exchange(
      Program program,
      Launch launch,
      Exchange.Feeder input,
      Duration timeout,
      Set<Integer> exitCodes,
      Transcript transcript,
      Exchange.Decoder<T> decoder)
      throws ProcessFailure {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    try {
      Exchange.Finished<T> finished =
          Exchange.run(
              launch,
              program.log(),
              new Watchdog("the plugin", Optional.of(timeout), program.log()),
              exitCodes,
              Math.min(MAX_OUTPUT_BYTES, program.settings().maxOutputBytes()),
              input,
              stdout -> {
                stdout.transferTo(printed);
                return decoder.decode(new ByteArrayInputStream(printed.toByteArray()));
              });
      transcript.ended(finished.stderr());
      return finished;
    } finally {
      transcript.received(Transcript.head(printed.toByteArray()));
    }
  }

  static ProcessFailure leftRunning(int count) {
    String processes = count == 1 ? "a process" : count + " processes";
    return new ProcessFailure(Reason.PROTOCOL, "left " + processes + " running").breaking("P8");
  }

  private static String ruleOf(Reason reason) {
    return switch (reason) {
      case TIMEOUT -> "P7";
      case UNREADABLE_OUTPUT, TOO_MUCH_OUTPUT, PROTOCOL -> "O2";
      case NO_OUTPUT -> "O3";
      default -> "P4";
    };
  }
}
