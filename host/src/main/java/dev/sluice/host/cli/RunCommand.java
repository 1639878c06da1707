package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.Result;
import dev.sluice.RunOptions;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.result.OutputName;
import dev.sluice.host.result.ResultFile;
import dev.sluice.host.text.Quantities;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run a manifest, and print or write its result.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice run carbon.yml",
      "  sluice run carbon.yml -o 'results/{name}-{start}.json' --jobs 4 --timeout 30s",
      "",
      "Exit status: 0 success, 1 the run failed, 2 bad usage or manifest, 128+N on signal N."
    })
final class RunCommand implements Subcommand {
  @Mixin private ManifestArguments manifest = new ManifestArguments();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the result here, as .yaml, .json or .csv. Takes {name}, {start}, {end}.")
  private @Nullable String output;

  @Option(
      names = {"-n", "--no-output"},
      description = "Do not print the result.")
  private boolean noOutput;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Run N calls at once, those of once plugins too.")
  private @Nullable Integer jobs;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Limit each call, as in 30s or 5m.")
  private @Nullable String timeout;

  @Option(
      names = {"-k", "--keep-going"},
      description = "Finish the other components after a failure.")
  private boolean keepGoing;

  @Option(names = "--observe", description = "Run the observe phase, and only the phases named.")
  private boolean observe;

  @Option(names = "--regroup", description = "Likewise the regroup phase.")
  private boolean regroup;

  @Option(names = "--compute", description = "Likewise the compute phase.")
  private boolean compute;

  @Option(
      names = {"-a", "--append"},
      description = "Add to the outputs that the manifest holds.")
  private boolean append;

  @Option(names = "--resume", description = "Reuse wrapped programs' calls that finished before.")
  private boolean resume;

  @Option(names = "--keep-folders", description = "Keep wrapped programs' run folders.")
  private boolean keepFolders;

  @Option(names = "--master", paramLabel = "URL", description = "Run the components on Spark.")
  private @Nullable String master;

  @Override
  public int run(Console console) {
    checkOutput(console);
    Result result = manifest.load(options(console)).attempt();
    // After a signal, the flag would make file channels refuse the finished components.
    boolean unused = Thread.interrupted();
    for (SluiceError failure : result.failures()) {
      console.err().println(failure);
      if (manifest.debug()) {
        failure.printStackTrace(console.err());
      }
    }
    if (output != null) {
      result.write(console.directory().resolve(OutputName.fill(output, result.document())));
    } else if (!noOutput) {
      console.print(result::print);
    }
    return result.succeeded() ? SUCCESS : Main.statusOf(result.failures().get(0));
  }

  private RunOptions options(Console console) {
    if (jobs != null && jobs < 1) {
      throw usage("--jobs must be 1 or more, but is " + jobs);
    }
    Duration limit = timeout == null ? null : Quantities.duration(timeout).orElse(null);
    if (timeout != null && limit == null) {
      throw usage("--timeout must be a duration such as 30s or 5m, but is \"" + timeout + "\"");
    }
    Set<Phase> phases = EnumSet.noneOf(Phase.class);
    phases.addAll(observe ? Set.of(Phase.OBSERVE) : Set.of());
    phases.addAll(regroup ? Set.of(Phase.REGROUP) : Set.of());
    phases.addAll(compute ? Set.of(Phase.COMPUTE) : Set.of());
    return console
        .options()
        .withJobs(jobs == null ? 0 : jobs)
        .withTimeout(limit)
        .withKeepGoing(keepGoing)
        .withPhases(phases)
        .withAppend(append)
        .withResume(resume)
        .withKeepFolders(keepFolders)
        .withMaster(master);
  }

  /** Finds out before a long run, not after it, that its result has nowhere to go. */
  private void checkOutput(Console console) {
    if (output == null) {
      return;
    }
    Path file = ResultFile.withExtension(console.directory().resolve(output));
    if (output.isEmpty() || output.endsWith("/") || Files.isDirectory(file)) {
      throw usage("-o needs the name of a file, but \"" + output + "\" is a folder");
    }
    Path existing = file;
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isWritable(existing) || (!existing.equals(file) && !Files.isDirectory(existing))) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE, "cannot write " + output + ": " + existing + " does not allow it");
    }
  }

  private static SluiceError usage(String message) {
    return new SluiceError(ErrorClass.PARSE_CLI_PARAMS, message);
  }
}
