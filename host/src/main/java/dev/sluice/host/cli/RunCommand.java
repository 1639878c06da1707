package dev.sluice.host.cli;

import dev.sluice.Result;
import dev.sluice.RunOptions;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.report.Report;
import dev.sluice.host.report.ReportFormat;
import dev.sluice.host.result.OutputName;
import dev.sluice.host.result.ResultFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Run a manifest. A terminal shows its answer; a pipe or a file gets the whole result.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice run carbon.yml",
      "  sluice run carbon.yml -o result.yaml --report run.html",
      "  sluice run carbon.yml -o 'results/{name}-{start}.json' --jobs 4 --timeout 30s",
      "",
      "Exit status: 0 success, 1 the run failed, 2 bad usage or manifest, 128+N on signal N."
    })
final class RunCommand implements Subcommand {
  @Mixin private ManifestArguments manifest = new ManifestArguments();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description =
          "Write the result here, as .yaml or .json, or its rows, as .csv, .jsonl or .parquet; - is stdout. Takes {name}, {start}, {end}.")
  private @Nullable String output;

  @Option(
      names = {"-n", "--no-output"},
      description = "Do not print the result.")
  private boolean noOutput;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write a report too: a page (.html), or its graph (.json, .mmd).")
  private @Nullable String report;

  @Option(
      names = {"-q", "--quiet"},
      description = "Show no progress bar and no summary.")
  private boolean quiet;

  @Mixin private CallLimits limits = new CallLimits(null);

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

  @Option(
      names = "--dry-run",
      description =
          "Print wrapped programs' calls, and start nothing. With --resume, say which are reused.")
  private boolean dryRun;

  @Option(names = "--keep-folders", description = "Keep wrapped programs' run folders.")
  private boolean keepFolders;

  @Option(names = "--warm", description = "Import each Python script's libraries only once.")
  private boolean warm;

  @Option(names = "--master", paramLabel = "URL", description = "Run the components on Spark.")
  private @Nullable String master;

  RunCommand() {}

  RunCommand(ManifestArguments manifest, @Nullable String output, @Nullable Integer jobs) {
    this.manifest = manifest;
    this.output = output;
    this.limits = new CallLimits(jobs);
  }

  @Override
  public int run(Console console) {
    if (dryRun) {
      return new DryRun(manifest.read(options(console), console).plan(), console).print(quiet);
    }
    long started = System.nanoTime();
    checkDestinations(console);
    Result result = attempt(console);
    // After a signal, the flag would make file channels refuse the finished components.
    boolean unused = Thread.interrupted();
    boolean onScreen = console.terminal().onStdout() && !"-".equals(output);
    if (onScreen && !manifest.debug()) {
      ResultScreen.showErrors(result.failures(), console);
    } else {
      for (SluiceError failure : result.failures()) {
        console.log(failure);
        if (manifest.debug()) {
          failure.printStackTrace(console.err());
        }
      }
    }
    List<String> files = new ArrayList<>();
    if (output != null && !output.equals("-")) {
      files.add("result in " + console.display(result.write(named(output, result, console))));
    } else if (!onScreen && (output != null || !noOutput)) {
      console.print(result::print);
    }
    boolean answers = onScreen && result.succeeded() && !noOutput && !(quiet && output != null);
    if (answers) {
      ResultScreen.showAnswer(result, console);
    }
    if (report != null) {
      Path file = ReportFormat.withExtension(named(report, result, console));
      Report made = Report.of(result.document(), manifest.file(), console.options());
      console.write(file.toString(), out -> made.write(ReportFormat.of(file), out));
      files.add("report in " + console.display(file));
    }
    if (!quiet) {
      long milliseconds = (System.nanoTime() - started) / 1_000_000;
      console.log(Summary.of(result, milliseconds, files, console.terminal()));
      Summary.hint(result, milliseconds).ifPresent(console::log);
    }
    if (answers && output == null && !quiet) {
      ResultScreen.showWhereTheRestIs(console);
    }
    return result.succeeded() ? SUCCESS : Main.statusOf(result.failures().get(0));
  }

  private Result attempt(Console console) {
    RunOptions options = options(console);
    if (quiet || !console.terminal().redraws()) {
      return manifest.load(options, console).attempt();
    }
    try (ProgressBar bar = ProgressBar.start(console)) {
      return manifest.load(options.withProgress(bar).withLog(bar::log), console).attempt();
    }
  }

  private static Path named(String pattern, Result result, Console console) {
    return console.directory().resolve(OutputName.fill(pattern, result.document()));
  }

  private RunOptions options(Console console) {
    Set<Phase> phases = EnumSet.noneOf(Phase.class);
    phases.addAll(observe ? Set.of(Phase.OBSERVE) : Set.of());
    phases.addAll(regroup ? Set.of(Phase.REGROUP) : Set.of());
    phases.addAll(compute ? Set.of(Phase.COMPUTE) : Set.of());
    return limits
        .applyTo(console.options())
        .withKeepGoing(keepGoing)
        .withPhases(phases)
        .withAppend(append)
        .withResume(resume)
        .withKeepFolders(keepFolders)
        .withWarm(warm)
        .withMaster(master);
  }

  /** Finds out before a long run, not after it, that its files have nowhere to go. */
  private void checkDestinations(Console console) {
    Path resultFile =
        output == null || output.equals("-")
            ? null
            : ResultFile.withExtension(console.directory().resolve(output));
    if (output != null && resultFile != null) {
      Destinations.checkWritable("-o", output, resultFile);
      ResultFile.checkFormat(resultFile);
    }
    if (report != null) {
      Path file = ReportFormat.withExtension(console.directory().resolve(report));
      Destinations.checkWritable("--report", report, file);
      Destinations.checkApart("--report", file, console.directory().resolve(manifest.file()));
      if (resultFile != null) {
        Destinations.checkApart("--report", file, resultFile);
      }
    }
  }
}
