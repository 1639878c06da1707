package dev.sluice;

import dev.sluice.host.config.Source;
import dev.sluice.host.engine.Inspection;
import dev.sluice.host.engine.Run;
import dev.sluice.host.manifest.Overrides;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.result.Execution;
import dev.sluice.host.result.ResultDocument;
import dev.sluice.host.session.Supervisor;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.Resources;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;

/**
 * A loaded manifest. Immutable, and may be run any number of times, from any thread.
 *
 * <pre>{@code
 * Result result = Workflow.load(Path.of("carbon.yml")).run();
 * List<Observation> rows = result.outputs("app/backend");
 * }</pre>
 */
public final class Workflow {
  private final ManifestFile file;

  private Workflow(ManifestFile file) {
    this.file = file;
  }

  /** Like {@link #load(Path, RunOptions)}, with the default options. */
  public static Workflow load(Path manifest) {
    return load(manifest, RunOptions.defaults());
  }

  /**
   * Parses a YAML or JSON manifest of any generation.
   *
   * @throws InvalidManifestError if the file cannot be read or parsed
   */
  public static Workflow load(Path manifest, RunOptions options) {
    return new Workflow(ManifestFile.read(manifest, options));
  }

  /**
   * Like {@link #load(Path, RunOptions)}, for a manifest's text. Its relative paths start at the
   * options' directory.
   *
   * @param name what messages call it
   */
  public static Workflow parse(String name, String text, RunOptions options) {
    Source source = Source.parse(name, text);
    Source overridden = source.withValues(Overrides.apply(source.values(), options.overrides()));
    return new Workflow(new ManifestFile(overridden, options.directory(), options));
  }

  /** Returns Sluice's version. */
  public static String version() {
    return Resources.text(Workflow.class, "version.txt").strip();
  }

  /**
   * Checks all that can be checked without starting a process.
   *
   * @throws InvalidManifestError with every problem
   */
  public void validate() {
    file.plan();
  }

  /**
   * Returns each component's observations, with defaults filled in and node config spelled out as
   * {@code key::plugin}. Runs nothing.
   *
   * @throws InvalidManifestError with every problem
   */
  public Map<String, List<Observation>> inspect() {
    Map<String, List<Observation>> rows = new LinkedHashMap<>();
    for (Component component : file.plan().components()) {
      rows.put(component.name(), Inspection.withNamespaces(component));
    }
    return rows;
  }

  /**
   * Returns the observations of each component that uses {@code plugin}, as that plugin gets them,
   * less the fields that earlier steps would add. Runs nothing.
   *
   * @throws InvalidManifestError with every problem, or if no pipeline uses the plugin
   */
  public Map<String, List<Observation>> inspect(String plugin) {
    Plan plan = file.plan();
    Set<String> used = plan.plugins().usedBy(plan.components());
    if (!used.contains(plugin)) {
      throw new InvalidManifestError(
          ErrorClass.PARSE_CLI_PARAMS,
          List.of("no pipeline uses a plugin \"" + plugin + "\"" + Names.hint(plugin, used)));
    }
    Map<String, List<Observation>> rows = new LinkedHashMap<>();
    for (Component component : plan.components()) {
      if (plan.plugins().usedBy(List.of(component)).contains(plugin)) {
        rows.put(component.name(), Inspection.asSeenBy(plan, component, plugin));
      }
    }
    return rows;
  }

  /**
   * Runs the manifest. Blocks until it has ended and no process of it is left. Interrupting the
   * thread stops the run.
   *
   * @throws SluiceError the first failure, such as a {@link ProcessExecutionError}, with any others
   *     suppressed in it
   */
  public Result run() {
    return attempt().orThrow();
  }

  /** Like {@link #run}, but returns a failed run too, with the components that finished. */
  public Result attempt() {
    try (Supervisor supervisor = Supervisor.keepingNothing()) {
      return attemptUnder(supervisor);
    }
  }

  Result attemptUnder(Supervisor supervisor) {
    Execution execution = new Execution(version());
    Plan plan;
    try {
      plan = file.plan();
    } catch (SluiceError | CancellationException e) {
      SluiceError invalid =
          e instanceof SluiceError known
              ? known
              : new SluiceError(ErrorClass.INTERRUPTED, "the run was stopped before its end", e);
      return new Result(
          ResultDocument.unrun(file.source().values(), execution.of(invalid)),
          List.of(invalid),
          Map.of(),
          Diagnostics.NONE);
    }
    Run run = supervisor.run(plan);
    return new Result(
        ResultDocument.of(run, execution.of(run)),
        run.failures(),
        run.nodes(),
        Diagnostics.of(run));
  }
}
