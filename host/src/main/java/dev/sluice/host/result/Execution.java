package dev.sluice.host.result;

import dev.sluice.RunOptions;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.engine.Run;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.protocol.Observation;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The {@code execution} block of a result: how the run ended, and what ran it. */
public final class Execution {
  /** The version of the result format. Raise it, with a migration, when old readers would err. */
  public static final long FORMAT = 1;

  private static final int MAX_WARNINGS = 100;
  private static final long MIN_PYTHON_START_MILLIS = 500;

  private final String version;
  private final Instant started = Instant.now();

  /** Starts the clock. */
  public Execution(String version) {
    this.version = version;
  }

  public Observation of(Run run) {
    Observation.Builder provenance = Observation.builder();
    PluginSet plugins = run.plan().plugins();
    for (String name : plugins.usedBy(run.plan().components())) {
      if (!plugins.get(name).provenance().isEmpty()) {
        provenance.put(name, plugins.get(name).provenance());
      }
    }
    Observation.Builder details = details();
    if (provenance.size() > 0) {
      details.put("plugins", provenance.build());
    }
    RunOptions options = run.plan().host().options();
    List<String> flags = flags(options);
    if (!flags.isEmpty()) {
      details.put("flags", flags);
    }
    if (options.paramsFile().isPresent()) {
      details.put("override-params", options.paramsFile().get().toString());
    }
    long pythonStartMillis = run.plan().host().log().pythonStartTime().toMillis();
    if (pythonStartMillis >= MIN_PYTHON_START_MILLIS) {
      details.put("python-start-ms", pythonStartMillis);
    }
    List<String> warnings = run.plan().host().log().warnings();
    if (!warnings.isEmpty()) {
      details.put("warnings", warnings.subList(0, Math.min(warnings.size(), MAX_WARNINGS)));
    }
    if (warnings.size() > MAX_WARNINGS) {
      details.put("more-warnings", true);
    }
    return status(run.failures()).with("sluice", details.put("record", RunRecord.of(run)).build());
  }

  /** Returns the block for a manifest that never ran. */
  public Observation of(SluiceError failure) {
    return status(List.of(failure)).with("sluice", details().build());
  }

  /** Returns the flags that make a result differ from a plain run of it. */
  private static List<String> flags(RunOptions options) {
    List<String> flags = new ArrayList<>();
    for (Phase phase : Phase.values()) {
      if (options.phases().contains(phase)) {
        flags.add("--" + phase.name().toLowerCase(Locale.ROOT));
      }
    }
    if (options.append()) {
      flags.add("--append");
    }
    return flags;
  }

  private static Observation status(List<SluiceError> failures) {
    if (failures.isEmpty()) {
      return Observation.of("status", "success");
    }
    Observation failed = Observation.of("status", "fail").with("error", failures.get(0).toString());
    return failures.size() == 1
        ? failed
        : failed.with("errors", failures.stream().map(SluiceError::toString).toList());
  }

  /** IF's tools demand its own keys under {@code environment}, so these stand under another. */
  private Observation.Builder details() {
    return Observation.builder()
        .put("format", FORMAT)
        .put("version", version)
        .put("java", System.getProperty("java.version"))
        .put("os", System.getProperty("os.name") + " " + System.getProperty("os.version"))
        .put("started", started.truncatedTo(ChronoUnit.MILLIS).toString())
        .put("seconds", Duration.between(started, Instant.now()).toMillis() / 1000.0);
  }
}
