package dev.sluice.host.external.wrap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.ResidentShells;
import dev.sluice.host.external.process.Spawner;
import dev.sluice.host.external.process.Starter;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.wrap.CommandTemplate.Filled;
import dev.sluice.host.external.wrap.folder.Capture;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.external.wrap.platform.Platform;
import dev.sluice.host.external.wrap.resume.Fingerprint;
import dev.sluice.host.step.Call;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Runs a wrapped program's commands in their folders. Each method blocks. Thread-safe. */
final class CallProcesses implements AutoCloseable {
  private final Program program;
  private final Platform platform;
  private final ResidentShells shells;

  CallProcesses(Program program, Platform platform) {
    this.program = program;
    this.platform = platform;
    shells = new ResidentShells(program.log());
  }

  /** Runs a call's command, and captures what it prints. A scheduler's word beats the exit code. */
  Exchange.Finished<Long> run(Filled filled, Fingerprint fingerprint, RunFolder folder, Call call)
      throws IOException, ProcessFailure {
    // A script may count on leading its process group, as "kill -- -$$" does.
    Starter starter =
        filled
            .plain()
            .filter(plain -> fingerprint.runsOnlyCompiledPrograms())
            .map(shells::starter)
            .orElse(Starter.EXEC);
    Exchange.Finished<Long> finished;
    try (Capture stdout = folder.stdout();
        Capture stderr = folder.stderr()) {
      finished =
          Exchange.run(
              launch(filled.arguments(), filled, folder).startedBy(starter),
              call.log(),
              program.watch(call.node()),
              program.settings().exitCodes(),
              program.settings().maxOutputBytes(),
              filled.stdin().isEmpty()
                  ? Exchange.Feeder.NOTHING
                  : stdin -> stdin.write(filled.stdin().getBytes(UTF_8)),
              printed -> printed.transferTo(stdout),
              line -> {
                stderr.addLine(program.variables().mask(line));
                call.log().from(program.name(), line);
              });
    } catch (ProcessFailure failure) {
      throw failure.exitCode().isEmpty()
          ? failure
          : platform.ending(folder).orElse(failure).ended(failure.exitCode(), failure.stderr());
    }
    Optional<ProcessFailure> ended = platform.ending(folder);
    if (ended.isPresent()) {
      throw ended.get().ended(OptionalInt.of(finished.exitCode()), finished.stderr());
    }
    return finished;
  }

  /** Runs the platform's prelude alone, and returns whether it ended well. */
  boolean runPrelude(Filled filled, RunFolder folder, Call call) {
    try {
      Exchange.run(
          launch(List.of(Spawner.SHELL, "-c", filled.prelude(), "sh"), filled, folder),
          call.log(),
          program.watch(call.node()),
          Set.of(0),
          program.settings().maxOutputBytes(),
          Exchange.Feeder.NOTHING,
          printed -> printed.transferTo(OutputStream.nullOutputStream()));
      return true;
    } catch (ProcessFailure leftToTheCallToReport) {
      return false;
    }
  }

  @Override
  public void close() {
    shells.close();
  }

  private Launch launch(List<String> arguments, Filled filled, RunFolder folder)
      throws ProcessFailure {
    Program.requireConfigFits(filled.environment());
    return new Launch(
        program.name(), arguments, filled.program(), folder.path(), filled.environment());
  }
}
