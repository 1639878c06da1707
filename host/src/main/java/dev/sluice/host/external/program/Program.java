package dev.sluice.host.external.program;

import dev.sluice.ProcessExecutionError;
import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.LiveTrees;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.SavedFiles;
import dev.sluice.host.external.process.Starter;
import dev.sluice.host.external.process.Watchdog;
import dev.sluice.host.external.shell.Command;
import dev.sluice.host.external.shell.OverwriteGuard;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.join.JoinException;
import dev.sluice.host.step.join.Printed;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.nio.file.Files;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * An external plugin with its settings resolved: what every protocol has in common.
 *
 * @param config root config less the command, with variables expanded
 */
public record Program(
    String name,
    Command command,
    Observation config,
    ProcessSettings settings,
    Folders folders,
    Variables variables,
    Log log,
    Jobs jobs) {

  /** One try at a call. */
  @FunctionalInterface
  public interface Attempt<T> {
    T run() throws ProcessFailure;
  }

  private static final String COMMAND = "command";
  private static final String PYTHON_PATH = "PYTHONPATH";

  /** Linux refuses a variable longer than 128 KiB. */
  private static final int MAX_CONFIG_LENGTH = 130_000;

  /** Reads a Shell plugin's definition, and reports its mistakes. Starts nothing. */
  public static Program of(PluginDefinition definition, Host host) {
    return of(definition, ProcessSettings.KEYS, host);
  }

  /** Like {@link #of(PluginDefinition, Host)}, for a caller with more keys under process. */
  public static Program of(PluginDefinition definition, Collection<String> processKeys, Host host) {
    Section process = definition.process();
    process.allowOnly(processKeys);
    host.variables().mentionCredentials();
    ProcessSettings settings =
        ProcessSettings.read(process, host.options(), host.folders(), host.variables());
    if (settings.warmth() == ProcessSettings.Warmth.ASKED) {
      if (settings.protocol() == ProcessSettings.Protocol.WORKER) {
        process.warn("warm", "\"warm\" does nothing for a worker, which starts only once");
      } else if (!ProcessSettings.KEYS.containsAll(processKeys)) {
        process.warn("warm", "a wrapped program runs cold, because each call has its own folder");
      }
    }
    Set<String> given = new HashSet<>(settings.env().keySet());
    given.addAll(
        List.of(
            "SLUICE_PLUGIN",
            "SLUICE_NODE",
            "SLUICE_CONFIG",
            "SLUICE_PROTOCOL",
            "SLUICE_FORMAT",
            PYTHON_PATH));
    Section config = definition.config();
    for (String key : definition.declaration().keys()) {
      if (processKeys.contains(key)) {
        definition.declaration().error(key, "\"" + key + "\" belongs under \"process\"");
      }
    }
    if ("worker".equals(config.value("protocol")) && !process.has("protocol")) {
      config.warn(
          "protocol", "this is the plugin's own config; put it under \"process\" for a worker");
    }
    host.variables().mentionAllIn(String.valueOf(config.value(COMMAND)));
    return new Program(
        definition.name(),
        Command.read(config, COMMAND, given, host.variables()),
        host.variables().expand(config.withValues(config.values().without(COMMAND))).values(),
        settings,
        host.folders(),
        host.variables(),
        host.log(),
        host.jobs());
  }

  /** Returns this program with its stderr and warnings going to the log of one call. */
  public Program during(Call call) {
    call.log().variables().secrets().addAll(variables.secrets());
    return new Program(
        name, command, config, settings, folders, variables, call.log(), call.jobs());
  }

  /** Returns this program with another root config, which is taken as it is. */
  public Program withConfig(Observation other) {
    return new Program(name, command, other, settings, folders, variables, log, jobs);
  }

  /** Returns the command with its files found. They may appear during a run, so ask each time. */
  public Command located() {
    return command.withFilesFrom(settings.directory(), folders.manifestFolder());
  }

  /** Returns the variables that a call on {@code node} has beyond the user's own. */
  public Map<String, String> variables(String node) {
    Map<String, String> variables = new LinkedHashMap<>();
    variables.put("SLUICE_PLUGIN", name);
    variables.put("SLUICE_NODE", node);
    variables.put(
        "SLUICE_CONFIG", config.isEmpty() ? "{}" : Json.escapeToAscii(Json.toText(config)));
    variables.put("SLUICE_PROTOCOL", settings.protocol().name().toLowerCase(Locale.ROOT));
    variables.put("SLUICE_FORMAT", settings.format().toString());
    variables.put(PYTHON_PATH, this.variables.environment().getOrDefault(PYTHON_PATH, ""));
    variables.putAll(settings.env());
    variables.put(PYTHON_PATH, PythonSdk.addTo(variables.getOrDefault(PYTHON_PATH, "")));
    return variables;
  }

  public Launch launch(String node) throws ProcessFailure {
    if (!Files.isDirectory(settings.directory())) {
      throw new ProcessFailure(
          Reason.START_FAILED, "cannot run in " + settings.directory() + ", which is not a folder");
    }
    Map<String, String> environment = new HashMap<>(variables.environment());
    environment.putAll(variables(node));
    requireConfigFits(environment);
    Command located = located();
    boolean packaged = settings.env().containsKey("SLUICE_PACKAGE");
    OverwriteGuard guard =
        new OverwriteGuard(packaged ? Optional.empty() : Optional.of(command), located, folders);
    return new Launch(
        name,
        located.arguments(),
        located.program(),
        settings.directory(),
        environment,
        () -> guard.check(this::warn),
        Starter.EXEC);
  }

  public static void requireConfigFits(Map<String, String> environment) throws ProcessFailure {
    if (environment.getOrDefault("SLUICE_CONFIG", "").length() > MAX_CONFIG_LENGTH) {
      throw new ProcessFailure(
              Reason.START_FAILED, "has more root config than SLUICE_CONFIG can hold")
          .detail("hint", "put the data in a file, and its name in the config");
    }
  }

  /** Returns rows as it gets them: with only the fields under {@code send}, if there is one. */
  public List<Observation> sent(List<Observation> inputs) {
    return settings.joiner().sent(inputs);
  }

  /** Returns the step's rows, given its whole inputs and what it printed for them. */
  public Batch join(List<Observation> inputs, Printed printed) throws ProcessFailure {
    if (settings.output() == ProcessSettings.Output.NONE) {
      return Batch.of(inputs);
    }
    String subject = "plugin \"" + name + "\" ";
    try {
      return settings
          .joiner()
          .join(inputs, printed, (topic, text) -> log.warn(subject + topic, subject + text));
    } catch (JoinException e) {
      throw new ProcessFailure(Reason.UNREADABLE_OUTPUT, String.valueOf(e.getMessage()), e)
          .detail("hint", e.hint());
    }
  }

  /** Logs a warning, of which {@code what} follows the plugin's name. */
  public void warn(String what) {
    log.warn("plugin \"" + name + "\" " + what);
  }

  /** Starts the clock of one call. */
  public Watchdog watch(String node) {
    String subject = "plugin \"" + name + "\"" + (node.isEmpty() ? "" : " on " + node);
    return new Watchdog(subject, settings.timeout(), log);
  }

  /** Runs {@code attempt}, and again after a failure as often as {@code retries} allows. */
  public <T> T withRetries(Attempt<T> attempt) throws ProcessFailure {
    for (int retry = 1; ; retry++) {
      try {
        return attempt.run();
      } catch (ProcessFailure failure) {
        allowRetry(failure, retry);
      }
    }
  }

  /** Logs that retry number {@code retry} will follow, or throws if {@code retries} forbids it. */
  public void allowRetry(ProcessFailure failure, int retry) throws ProcessFailure {
    Jobs.checkCancelled();
    LiveTrees.checkOpen();
    if (retry > settings.retries() || !failure.isWorthRetrying()) {
      throw retry == 1 ? failure : failure.detail("tries", String.valueOf(retry));
    }
    String count = "; retry " + retry + " of " + settings.retries();
    warn(failure.getMessage() + count);
  }

  /** Saves what the failed call read, and returns the error with a command that replays it. */
  public ProcessExecutionError error(
      ProcessFailure failure, String node, String extension, Exchange.Feeder input) {
    Optional<SavedFiles> saved = Replay.save(this, node, extension, input);
    saved.ifPresent(failure::savedAs);
    return failure.toError(name, command.text(), commandLine(saved), variables);
  }

  /** Saves a call's input, and returns the command that replays it; empty if it cannot. */
  public String saveCall(String node, String extension, Exchange.Feeder input) {
    return commandLine(Replay.save(this, node, extension, input));
  }

  private String commandLine(Optional<SavedFiles> saved) {
    return saved.map(files -> Replay.commandLine(files, folders)).orElse("");
  }
}
