package dev.sluice.host.legacy;

import dev.sluice.ErrorClass;
import dev.sluice.ProcessExecutionError;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Call;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.Jobs;
import dev.sluice.host.plugin.Plugin;
import dev.sluice.host.plugin.PluginDefinition;
import dev.sluice.host.process.PrintedRows;
import dev.sluice.host.process.ProcessSettings;
import dev.sluice.host.process.Program;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A program that runs in a folder of its own: splits a series into calls, and joins their rows. */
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
          "success",
          "read",
          "keep",
          "save",
          "periods",
          "platform",
          "keep-folder");

  private static final String TIMESTAMP = "timestamp";
  private static final String DURATION = "duration";

  private final Program program;
  private final Per per;
  private final boolean parallel;
  private final Optional<Periods> periods;
  private final OutputFiles outputs;
  private final CallRunner runner;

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
    per = process.choice("per", Per.class).orElse(Per.OBSERVATION);
    parallel = program.settings().parallel() || !process.has("parallel");
    periods =
        process.has("periods")
            ? Optional.of(new Periods(process.section("periods")))
            : Optional.empty();
    outputs = new OutputFiles(process, host);
    runner = new CallRunner(program, definition, platforms, outputs);
  }

  @Override
  public boolean isSerial() {
    return !parallel;
  }

  @Override
  public List<Observation> execute(List<Observation> rows, Call call) {
    if (per == Per.SERIES) {
      return explained("", () -> run(rows, call.node(), 0));
    } else if (rows.isEmpty()) {
      program.warn(
          "did not run on "
              + call.node()
              + ", which has no observations; with \"per: series\" it would");
    }
    Map<Observation, Integer> seen = new HashMap<>();
    List<Integer> twins = rows.stream().map(row -> seen.merge(row, 1, Integer::sum) - 1).toList();
    return (parallel ? program.host().jobs() : new Jobs(1))
            .map(
                IntStream.range(0, rows.size()).boxed().toList(),
                i ->
                    explained(
                        "row " + (i + 1),
                        () -> run(List.of(rows.get(i)), call.node(), twins.get(i))))
            .stream()
            .flatMap(List::stream)
            .toList();
  }

  @Override
  public void close() {
    runner.close();
  }

  private List<Observation> run(List<Observation> rows, String node, int twin) {
    if (periods.isEmpty()) {
      Task task = new Task(node, rows, fields(rows), twin, Map.of(), false);
      return join(rows, Observation.EMPTY, runner.run(task), task);
    }
    List<Periods.Period> all = periods.get().over(rows, fields(rows));
    List<List<Observation>> shares =
        per == Per.SERIES
            ? Periods.share(rows, all)
            : all.stream().map(period -> List.of(rows.get(0).withAll(period.time()))).toList();
    List<Observation> results = new ArrayList<>();
    Map<String, StoredFile> carried = Map.of();
    for (Periods.Period period : all) {
      List<Observation> share = shares.get(period.index() - 1);
      Observation fields =
          (share.isEmpty() ? fields(rows).with("rows", share) : fields(share))
              .withAll(period.fields());
      Task task = new Task(node, share, fields, twin, carried, !period.last());
      Yield finished =
          explained(
              "period " + period.index() + " of " + all.size() + ", from " + period.start(),
              () -> runner.run(task));
      results.addAll(join(share, period.time(), finished, task));
      carried = period.last() ? Map.of() : outputs.carried(finished, task);
    }
    return results;
  }

  /** A series offers {@code rows}, and each field on which all of them agree. */
  private Observation fields(List<Observation> rows) {
    Observation.Builder fields = Observation.builder();
    program
        .config()
        .forEach(
            (key, value) -> {
              if (rows.stream().noneMatch(row -> row.containsKey(key))) {
                fields.put(key, value);
              }
            });
    for (String name : rows.isEmpty() ? List.<String>of() : rows.get(0).names()) {
      Object value = rows.get(0).get(name);
      if (rows.stream().allMatch(row -> Objects.equals(row.get(name), value))) {
        fields.put(name, value);
      }
    }
    return (per == Per.SERIES ? fields.put("rows", rows) : fields).build();
  }

  /**
   * Joins what a call gave to its input.
   *
   * @param time what places a row that has no input of its own
   */
  private List<Observation> join(
      List<Observation> rows, Observation time, Yield finished, Task task) {
    Observation files = outputs.deliver(finished, task);
    List<Observation> read =
        finished.rows().orElse(Collections.nCopies(rows.size(), Observation.EMPTY));
    List<Observation> inputs =
        per == Per.OBSERVATION
            ? Collections.nCopies(read.size(), rows.get(0))
            : read.size() == rows.size() ? rows : Collections.nCopies(read.size(), time);
    if (read.size() > 1
        && (per == Per.OBSERVATION || read.size() != rows.size())
        && read.get(0).containsKey(TIMESTAMP)) {
      // The duration of the whole is not that of each of its steps.
      inputs = Collections.nCopies(read.size(), inputs.get(0).without(DURATION));
    }
    Observation.Builder builder = Observation.builder();
    return PrintedRows.merge(inputs, read, program.settings().format(), program::warn).stream()
        .map(row -> builder.putAll(row).putAll(files).build())
        .toList();
  }

  /** Adds to an error which call it came from. */
  private <T> T explained(String call, Supplier<T> work) {
    try {
      try {
        return work.get();
      } catch (InvalidPathException e) {
        throw new SluiceError(
            ErrorClass.INPUT_VALIDATION,
            Excerpts.of(e.getInput()) + " cannot be a file's name: " + e.getReason());
      }
    } catch (SluiceError e) {
      Map<String, String> details = new LinkedHashMap<>(Map.of("call", call));
      e.details()
          .forEach(
              (label, text) ->
                  details.merge(
                      label,
                      text,
                      (outer, inner) -> outer.isEmpty() ? inner : outer + ", " + inner));
      details.values().removeIf(String::isEmpty);
      if (e instanceof ProcessExecutionError failed) {
        throw new ProcessExecutionError(
            failed.plugin(),
            failed.reason(),
            failed.exitCode(),
            failed.stderr(),
            e.summary(),
            details);
      }
      String subject = "plugin \"" + program.name() + "\"";
      throw new SluiceError(
          e.errorClass(),
          e.summary().startsWith(subject) ? e.summary() : subject + ": " + e.summary(),
          details);
    }
  }
}
