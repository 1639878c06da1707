package dev.sluice.host.external.wrap;

import dev.sluice.host.config.Section;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.program.ProgramStep;
import dev.sluice.host.external.program.StrayFields;
import dev.sluice.host.external.wrap.platform.Platforms;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Granularity;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Preview;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A program that runs in a folder of its own: reads its definition, and says what its step is. */
public final class WrappedPlugin implements Plugin {
  /** Any of these under {@code process} makes a Shell plugin a wrapped program. */
  public static final List<String> KEYS =
      List.of(
          "per",
          "link",
          "copy",
          "write",
          "stdin",
          "paths",
          "depends-on",
          "success",
          "read",
          "keep",
          "save",
          "periods",
          "max-failures",
          "platform",
          "keep-folder");

  private final Program program;
  private final Granularity per;
  private final boolean parallel;
  private final CallRunner runner;
  private final Calls calls;
  private final Ensemble ensemble;

  /** Reads a definition, and reports its mistakes. Starts nothing. */
  public WrappedPlugin(PluginDefinition definition, Platforms platforms, Host host) {
    Section process = definition.process();
    program =
        Program.of(
            definition, Stream.concat(ProcessSettings.KEYS.stream(), KEYS.stream()).toList(), host);
    if (KEYS.stream().anyMatch(process::has)) {
      if (process.has("cwd")) {
        process.error(
            "cwd",
            "a wrapped program runs in its run folder; bring files in with \"link\" or \"copy\"");
      }
      if (program.settings().protocol() == ProcessSettings.Protocol.WORKER) {
        process.error(
            "protocol", "a wrapped program starts anew for each call, so it cannot be a worker");
      }
    }
    for (String key : program.config().names()) {
      StrayFields.warn(definition.config(), key, "write the field where \"" + key + "\" is used");
    }
    per = process.choice("per", Granularity.class).orElse(Granularity.OBSERVATION);
    parallel = program.settings().parallel() || !process.has("parallel");
    OutputFiles outputs = new OutputFiles(process, host.variables());
    runner = new CallRunner(program, definition, platforms, outputs, host.options());
    calls = new Calls(program, process, per, runner, outputs);
    ensemble = new Ensemble(program, process, calls, parallel, host.options().keepGoing());
    if (per == Granularity.SERIES && process.has("max-failures")) {
      process.error(
          "max-failures",
          "\"max-failures\" counts rows, so it needs a call for each: \"per: observation\"");
    }
  }

  @Override
  public boolean isSerial() {
    return !parallel;
  }

  @Override
  public Step step(Observation settings) {
    return new ProgramStep(program) {
      @Override
      public BatchStream apply(Batch input, Call call) {
        return BatchStream.of(
            isRowByRow() ? ensemble.runEach(input, call) : ensemble.gather(input, call));
      }

      @Override
      public Granularity granularity() {
        return ensemble.goesOnAfterFailure() ? Granularity.SERIES : per;
      }

      @Override
      public boolean isRowByRow() {
        return per == Granularity.OBSERVATION;
      }

      @Override
      public Set<String> writes() {
        return calls.writes();
      }
    };
  }

  @Override
  public Optional<Preview> preview() {
    return Optional.of(new CallsPreview(program, per, calls));
  }

  @Override
  public void close() {
    runner.close();
  }
}
