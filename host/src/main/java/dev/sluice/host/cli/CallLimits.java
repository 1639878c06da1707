package dev.sluice.host.cli;

import dev.sluice.RunOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that limit calls, for every verb that runs plugins. */
final class CallLimits {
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

  CallLimits(@Nullable Integer jobs) {
    this.jobs = jobs;
  }

  RunOptions applyTo(RunOptions options) {
    return options
        .withJobs(Usage.jobs(jobs))
        .withTimeout(timeout == null ? null : Usage.duration("--timeout", timeout));
  }
}
