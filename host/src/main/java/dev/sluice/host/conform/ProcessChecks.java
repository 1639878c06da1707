package dev.sluice.host.conform;

import dev.sluice.host.external.process.ChildProcess;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.warm.WarmScript;
import dev.sluice.host.external.worker.Handshake;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.FileTrees;
import dev.sluice.host.text.Quantities;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.RowCodec;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Checks of how a plugin's process behaves, under either protocol. */
final class ProcessChecks {
  private static final Duration TERM_GRACE = Duration.ofSeconds(2);
  private static final Set<Integer> ANY_EXIT_CODE =
      IntStream.range(0, 256).boxed().collect(Collectors.toSet());

  private ProcessChecks() {}

  static void refuses(Harness harness, TestCase check) throws Violation {
    Program program = harness.plugin().program();
    boolean isWorker = harness.plugin().isWorker();
    Transcript transcript = new Transcript(program);
    byte[] garbage = check.keys().requiredText("input").getBytes(StandardCharsets.UTF_8);
    byte[] opening =
        Transcript.bytes(
            stdin ->
                Json.writeLines(
                    isWorker ? List.of(Handshake.configure(program)) : List.of(), stdin));
    transcript.sent(opening);
    transcript.replayFromHere();
    transcript.sent(garbage);
    Exchange.Finished<byte[]> finished;
    try {
      finished =
          OnceDriver.exchange(
              program,
              program.launch(Transcript.NODE),
              stdin -> {
                stdin.write(opening);
                stdin.write(garbage);
              },
              harness.timeout(),
              ANY_EXIT_CODE,
              transcript,
              InputStream::readAllBytes);
    } catch (ProcessFailure failure) {
      transcript.ended(failure.stderr());
      throw new Violation(failure, check.rule(), transcript);
    }
    boolean printedRows = !isWorker && holdsRows(program.settings().format(), finished.value());
    if (!isWorker && !printedRows && Arrays.equals(finished.value(), garbage)) {
      return; // A filter of lines leaves it to the host to refuse.
    } else if (printedRows) {
      throw new Violation("printed rows for input that holds none", "rows", transcript);
    } else if (program.settings().exitCodes().contains(finished.exitCode())) {
      throw new Violation(
          "exited with code " + finished.exitCode() + ", as if all were well", transcript);
    } else if (finished.stderr().isBlank()) {
      throw new Violation(
          "exited with code " + finished.exitCode() + ", but said nothing on stderr",
          "silent",
          transcript);
    }
  }

  static void terminates(Harness harness, TestCase check) throws Violation, NotApplicable {
    Program program = harness.plugin().program();
    Transcript transcript = new Transcript(program);
    try (ChildProcess child =
        ChildProcess.start(
            program.launch(Transcript.NODE),
            program.log(),
            stdout -> stdout.transferTo(OutputStream.nullOutputStream()))) {
      // In the time of a whole run it has set up its handlers, also beside other checks.
      Duration lifetime = harness.sample().transcript().lifetime();
      if (child.awaitExit(lifetime.multipliedBy(2))) {
        throw new NotApplicable("it exits without waiting for its input");
      }
      child.terminate();
      if (!child.awaitExit(TERM_GRACE) || !child.awaitStdout(TERM_GRACE)) {
        throw new Violation(
            "was still running " + Quantities.describe(TERM_GRACE) + " after SIGTERM", transcript);
      }
    } catch (ProcessFailure failure) {
      throw new Violation(failure, check.rule(), transcript);
    }
  }

  /** The second fork shows whether the first left anything behind. */
  static void warm(Harness harness, TestCase check) throws Violation, NotApplicable {
    Program program = harness.plugin().program();
    try (WarmScript script = new WarmScript()) {
      for (String circumstance : List.of("warm", "warm for the second time")) {
        TestRun run =
            OnceDriver.run(
                program,
                () -> script.launch(program, Transcript.NODE),
                harness.rows(),
                harness.timeout());
        Optional<String> whyCold = script.whyCold();
        if (whyCold.isPresent()) {
          throw new NotApplicable("it runs cold, because " + whyCold.get());
        }
        harness.compareWithOrdinary(harness.rows(), run, circumstance);
      }
    }
  }

  static void elsewhere(Harness harness, TestCase check) throws Violation, NotApplicable {
    PluginUnderTest plugin = harness.plugin();
    Map<String, String> variables = new LinkedHashMap<>();
    check.map("env").forEach((name, value) -> variables.put(name, String.valueOf(value)));
    List<Observation> rows = SampleRows.with(harness.rows(), check.map("add"));
    if (!check.keys().flag("other-folder", false)) {
      Program program = plugin.movedTo(plugin.program().settings().directory(), variables);
      harness.compareWithOrdinary(
          rows, harness.run(program, rows, Observation.EMPTY), "under " + variables);
      return;
    }
    if (!plugin.program().settings().directory().equals(plugin.program().folders().directory())) {
      throw new NotApplicable("its cwd setting fixes its folder");
    }
    try {
      Path folder = Files.createTempDirectory("sluice-conform-");
      TestRun run = harness.run(plugin.movedTo(folder, variables), rows, Observation.EMPTY);
      harness.compareWithOrdinary(rows, run, "in another folder");
      // After a failure it stays, for the replay.
      FileTrees.delete(folder);
    } catch (IOException e) {
      throw new NotApplicable("a temporary folder cannot be used: " + Excerpts.cause(e));
    }
  }

  private static boolean holdsRows(Format format, byte[] stdout) {
    try {
      return !RowCodec.read(format, new ByteArrayInputStream(stdout)).orElse(List.of()).isEmpty();
    } catch (SyntaxException | IOException notRows) {
      return false;
    }
  }
}
