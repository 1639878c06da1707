package dev.sluice;

import dev.sluice.host.config.Source;
import dev.sluice.host.engine.Engine;
import dev.sluice.host.engine.Run;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One external program, called without a manifest. Immutable; each {@code with} method returns a
 * copy.
 *
 * <pre>{@code
 * List<Observation> rows =
 *     ExternalPlugin.of("sampler", List.of("python3", "sampler.py"))
 *         .withTimeout(Duration.ofSeconds(30))
 *         .call(List.of(Observation.of("cpu/energy", 0.002)));
 * }</pre>
 */
public final class ExternalPlugin {
  private final String name;
  private final Observation config;
  private final Observation process;
  private final RunOptions options;

  private ExternalPlugin(String name, Observation config, Observation process, RunOptions options) {
    this.name = name;
    this.config = config;
    this.process = process;
    this.options = options;
  }

  /** Returns a plugin that runs exactly these arguments. */
  public static ExternalPlugin of(String name, List<String> arguments) {
    return withCommand(name, arguments);
  }

  /** Returns a plugin that runs text as {@code sh} would. */
  public static ExternalPlugin of(String name, String shellCommand) {
    return withCommand(name, shellCommand);
  }

  /** Adds to the root config, which the program finds in {@code SLUICE_CONFIG}. */
  public ExternalPlugin withConfig(Map<String, ?> more) {
    return new ExternalPlugin(name, config.withAll(Observation.of(more)), process, options);
  }

  /** Sets the format of stdin and stdout; YAML by default. */
  public ExternalPlugin withFormat(Format format) {
    return withProcess("format", format.toString());
  }

  /** Limits each call. */
  public ExternalPlugin withTimeout(Duration timeout) {
    return withProcess("timeout", timeout.toMillis() + "ms");
  }

  /** Sets any key of a manifest's {@code process} block, such as {@code retries}. */
  public ExternalPlugin withProcess(String key, Object value) {
    return new ExternalPlugin(name, config, process.with(key, value), options);
  }

  /** Sets the folder, the environment and the log. */
  public ExternalPlugin withOptions(RunOptions other) {
    return new ExternalPlugin(name, config, process, other);
  }

  /**
   * Calls the program as a pipeline would, namespaces included. Blocks until no process of it is
   * left. Interrupting the thread stops it.
   *
   * @throws ProcessExecutionError if the program fails
   * @throws InvalidManifestError if a setting is wrong
   */
  public List<Observation> call(List<? extends Map<String, ?>> rows) {
    Observation plugin =
        Observation.of("method", "Shell").with("config", config).with("process", process);
    Observation manifest =
        Observation.of("initialize", Observation.of("plugins", Observation.of(name, plugin)))
            .with("tree", Observation.of("pipeline", List.of(name)).with("inputs", rows));
    Run run =
        Engine.run(
            new ManifestFile(Source.of(name, manifest), options.directory(), options).plan());
    if (!run.failures().isEmpty()) {
      throw run.failures().get(0).at("");
    }
    return List.copyOf(Objects.requireNonNull(run.tree().outputs()));
  }

  private static ExternalPlugin withCommand(String name, Object command) {
    return new ExternalPlugin(
        name, Observation.of("command", command), Observation.EMPTY, RunOptions.defaults());
  }
}
