package dev.sluice.spark;

import dev.sluice.RunOptions;
import dev.sluice.RunOptions.Phase;
import dev.sluice.host.config.Source;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.Node;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.step.Host;
import dev.sluice.protocol.Observation;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All that an executor needs to make the driver's plugins again. It holds secrets. */
final class Job implements Serializable {
  private static final long serialVersionUID = 1;

  private final Observation document;
  private final @Nullable String bundle;
  private final String directory;
  private final String manifestFolder;
  private final @Nullable String paramsFile;
  private final Map<String, String> environment;
  private final List<String> unset;
  private final int jobs;
  private final @Nullable Duration timeout;
  private final Set<Phase> phases;
  private final @Nullable String platform;
  private final boolean keepGoing;
  private final boolean debug;
  private final boolean append;
  private final boolean builtinsOnly;
  private final boolean resume;
  private final boolean keepFolders;
  private final boolean warm;

  Job(Plan plan, @Nullable Bundle bundle) {
    Manifest manifest = plan.manifest();
    Host host = plan.host();
    RunOptions options = host.options();
    this.document =
        manifest.document().values().with(manifest.rootKey(), withoutRows(manifest.root()));
    this.bundle = bundle == null ? null : String.valueOf(bundle.file().getFileName());
    this.directory = host.folders().directory().toString();
    this.manifestFolder = host.folders().manifestFolder().toString();
    this.paramsFile =
        options
            .paramsFile()
            .map(file -> host.folders().resolve(file.toString()).toString())
            .orElse(null);
    this.environment = new HashMap<>(options.environment());
    for (String name : host.variables().lookedUp()) {
      if (host.variables().environment().containsKey(name)) {
        environment.put(name, host.variables().environment().get(name));
      }
    }
    this.unset =
        host.variables().lookedUp().stream()
            .filter(name -> !environment.containsKey(name))
            .toList();
    this.jobs = options.jobs();
    this.timeout = options.timeout().orElse(null);
    this.phases = options.phases();
    this.platform = options.platform().orElse(null);
    this.keepGoing = options.keepGoing();
    this.debug = options.debug();
    this.append = options.append();
    this.builtinsOnly = options.builtinsOnly();
    this.resume = options.resume();
    this.keepFolders = options.keepFolders();
    this.warm = options.warm();
  }

  /** Returns the name of the shipped {@link Bundle}, or null if folders are shared. */
  @Nullable String bundle() {
    return bundle;
  }

  /** Returns the manifest, without its rows, as if it had been read in {@code workspace}. */
  ManifestFile manifestIn(Workspace workspace, Consumer<String> log) {
    Map<String, String> variables = new HashMap<>(environment);
    // An empty value selects the default of ${VAR:-default}, as on the driver.
    unset.stream().filter(System.getenv()::containsKey).forEach(name -> variables.put(name, ""));
    workspace.home().ifPresent(home -> variables.put("SLUICE_HOME", home.toString()));
    RunOptions options =
        RunOptions.defaults()
            .withDirectory(workspace.locate(Path.of(directory)))
            .withParamsFile(paramsFile == null ? null : workspace.locate(Path.of(paramsFile)))
            .withEnvironment(variables)
            .withLog(log)
            .withJobs(jobs)
            .withTimeout(timeout)
            .withPhases(phases)
            .withPlatform(platform)
            .withKeepGoing(keepGoing)
            .withDebug(debug)
            .withAppend(append)
            .withBuiltinsOnly(builtinsOnly)
            .withResume(resume)
            .withKeepFolders(keepFolders)
            .withWarm(warm);
    return new ManifestFile(
        Source.of("the manifest", document), workspace.locate(Path.of(manifestFolder)), options);
  }

  private static Observation withoutRows(Node node) {
    Observation.Builder own =
        Observation.builder().putAll(node.written().values().without("outputs"));
    if (node.inputs().isPresent()) {
      own.put(node.inputsKey(), List.of());
    }
    Observation.Builder nested = Observation.builder();
    for (Node child : node.children()) {
      (child.direct() ? own : nested).put(child.name(), withoutRows(child));
    }
    return (nested.size() > 0 ? own.put("children", nested.build()) : own).build();
  }
}
