package dev.sluice;

import dev.sluice.host.engine.Run;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.ProgramEntry;
import dev.sluice.host.session.JavaValues;
import dev.sluice.host.session.PipelineDraft;
import dev.sluice.host.session.Supervisor;
import dev.sluice.host.step.Host;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One external program, to {@link #call} once or to put in a {@link Pipeline}. Immutable; each
 * {@code with} method returns a copy.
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
  private final Object command;
  private final Observation config;
  private final List<String> warningsOfConfig;
  private final Observation process;
  private final @Nullable RunOptions options;

  private ExternalPlugin(
      String name,
      Object command,
      Observation config,
      List<String> warningsOfConfig,
      Observation process,
      @Nullable RunOptions options) {
    this.name = name;
    this.command = command;
    this.config = config;
    this.warningsOfConfig = warningsOfConfig;
    this.process = process;
    this.options = options;
  }

  /** Returns a plugin that runs exactly these arguments. */
  public static ExternalPlugin of(String name, List<String> arguments) {
    return withCommand(name, List.copyOf(arguments));
  }

  /** Returns a plugin that runs text as {@code sh} would. */
  public static ExternalPlugin of(String name, String shellCommand) {
    return withCommand(name, shellCommand);
  }

  /** Adds to the root config, which the program finds in {@code SLUICE_CONFIG}. */
  public ExternalPlugin withConfig(Map<String, ?> more) {
    List<String> warnings = new ArrayList<>(warningsOfConfig);
    Observation all = config.withAll(JavaValues.row(more, warnings::add));
    return new ExternalPlugin(name, command, all, List.copyOf(warnings), process, options);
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
    return new ExternalPlugin(
        name, command, config, warningsOfConfig, process.with(key, value), options);
  }

  /** Sets the folder, the environment and the log of {@link #call}. */
  public ExternalPlugin withOptions(RunOptions other) {
    return new ExternalPlugin(name, command, config, warningsOfConfig, process, other);
  }

  /**
   * Starts the program, and calls it as a manifest would. Blocks until no process of it is left.
   * Interrupting the thread stops it.
   *
   * <p>As in a manifest, and unlike in a {@link Pipeline}, {@code ${VAR}} in config and arguments
   * is expanded, and a failed call is saved under {@code .sluice} to be replayed.
   *
   * @throws ProcessExecutionError if the program fails
   * @throws InvalidManifestError if a setting is wrong
   */
  public List<Observation> call(List<? extends Map<String, ?>> rows) {
    PipelineDraft draft = new PipelineDraft();
    addTo(draft);
    Host host = Host.of(options == null ? RunOptions.defaults() : options);
    Plan plan = draft.plan(name, JavaValues.rows(rows, draft::warn), host);
    try (Supervisor supervisor = Supervisor.keepingNothing()) {
      Run run = supervisor.run(plan);
      if (!run.failures().isEmpty()) {
        throw run.failures().get(0).at("");
      }
      return List.copyOf(Objects.requireNonNull(run.tree().outputs()));
    }
  }

  boolean hasOptions() {
    return options != null;
  }

  void addTo(PipelineDraft draft) {
    draft.add(name, ProgramEntry.of(command, config, process));
    warningsOfConfig.forEach(draft::warn);
  }

  private static ExternalPlugin withCommand(String name, Object command) {
    return new ExternalPlugin(name, command, Observation.EMPTY, List.of(), Observation.EMPTY, null);
  }
}
