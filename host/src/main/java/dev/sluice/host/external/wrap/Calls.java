package dev.sluice.host.external.wrap;

import dev.sluice.ErrorClass;
import dev.sluice.ProcessExecutionError;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.wrap.resume.CallResult;
import dev.sluice.host.external.wrap.resume.StoredFile;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchGatherer;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Granularity;
import dev.sluice.host.step.Preview;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.RowError;
import dev.sluice.protocol.Observation;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The calls that one row or one series leads to: just one, or one for each period. Thread-safe. */
final class Calls {
  /**
   * One call, before the period before it has handed on its files.
   *
   * @param inputs its whole rows
   * @param places the index of each of those among all the rows
   * @param fields what {@code {{field}}} can name
   */
  private record Part(
      List<Observation> inputs,
      List<Integer> places,
      Observation fields,
      Optional<Periods.Period> period) {}

  private final Program program;
  private final Granularity per;
  private final Optional<Periods> periods;
  private final boolean carries;
  private final CallRunner runner;
  private final OutputFiles outputs;
  private final ResultJoin join;

  Calls(Program program, Section process, Granularity per, CallRunner runner, OutputFiles outputs) {
    this.program = program;
    this.per = per;
    this.runner = runner;
    this.carries = process.section("periods").has("carry");
    this.outputs = outputs;
    this.join = new ResultJoin(program, per);
    this.periods =
        process.has("periods")
            ? Optional.of(new Periods(process.section("periods")))
            : Optional.empty();
  }

  /** Returns the fields that the calls add, if {@code receive} says. */
  Set<String> writes() {
    Set<String> fields = new LinkedHashSet<>();
    program
        .settings()
        .joiner()
        .receive()
        .ifPresent(
            received -> {
              fields.addAll(received);
              fields.addAll(outputs.keptFields());
            });
    return fields;
  }

  /** Blocks until all have ended. Each row of the result has its input among {@code rows}. */
  Batch run(List<Observation> rows, Call call, Chain chain) {
    List<Part> parts = explained(chain.name(), () -> split(rows, call));
    BatchGatherer results = new BatchGatherer();
    Map<String, StoredFile> carried = Map.of();
    for (Part part : parts) {
      CallInput task = inputOf(part, call, chain, carried);
      String name = nameOf(part, parts.size(), chain);
      CallResult finished = explained(name, () -> runner.run(task));
      results.add(explained(name, () -> deliver(finished, task, part)));
      carried = task.handsOn() ? outputs.carried(finished, task) : Map.of();
    }
    return results.finish();
  }

  /**
   * Like {@link #run}, but starts nothing and saves nothing. Returns rows only if all are on
   * record.
   *
   * @param awaited what the rows still wait for
   */
  Optional<Batch> preview(
      List<Observation> rows,
      Call call,
      Chain chain,
      Optional<String> awaited,
      Consumer<Preview.PlannedCall> planned) {
    List<Part> parts;
    try {
      parts = explained(chain.name(), () -> split(rows, call));
    } catch (SluiceError e) {
      planned.accept(runner.unknown(chain.name(), awaited.orElseThrow(() -> e)));
      return Optional.empty();
    }
    BatchGatherer results = new BatchGatherer();
    Map<String, StoredFile> carried = Map.of();
    boolean complete = true;
    for (Part part : parts) {
      CallInput task = inputOf(part, call, chain, carried);
      String name = nameOf(part, parts.size(), chain);
      Optional<String> waitsFor =
          complete || !carries ? awaited : awaited.or(() -> Optional.of("the period before"));
      Optional<CallResult> finished =
          explained(name, () -> runner.preview(task, name, waitsFor, planned));
      finished.ifPresent(result -> results.add(explained(name, () -> rowsOf(result, task, part))));
      carried =
          finished
              .filter(result -> task.handsOn())
              .map(result -> outputs.carried(result, task))
              .orElse(Map.of());
      complete &= finished.isPresent();
    }
    return complete ? Optional.of(results.finish()) : Optional.empty();
  }

  private CallInput inputOf(Part part, Call call, Chain chain, Map<String, StoredFile> carried) {
    boolean handsOn = part.period().filter(period -> !period.last()).isPresent();
    return new CallInput(call, program.sent(part.inputs()), part.fields(), chain, carried, handsOn);
  }

  private static String nameOf(Part part, int count, Chain chain) {
    if (part.period().isEmpty()) {
      return chain.name();
    }
    Periods.Period period = part.period().get();
    return (chain.name().isEmpty() ? "" : chain.name() + ", ")
        + ("period "
            + period.index()
            + " of "
            + count
            + ", from "
            + period.spelled(period.start()));
  }

  private List<Part> split(List<Observation> rows, Call call) {
    if (periods.isEmpty()) {
      List<Integer> places = IntStream.range(0, rows.size()).boxed().toList();
      return List.of(new Part(rows, places, fields(program.sent(rows)), Optional.empty()));
    }
    List<Periods.Period> all = periods.get().over(rows, fields(rows));
    List<Part> parts = new ArrayList<>();
    if (per == Granularity.OBSERVATION) {
      double[] seconds =
          all.stream().mapToDouble(period -> period.seconds().doubleValue()).toArray();
      Iterator<Observation> shares =
          SummedFields.share(rows.get(0), seconds, call.aggregation()).iterator();
      for (Periods.Period period : all) {
        List<Observation> share = List.of(shares.next().withAll(period.time()));
        parts.add(part(share, List.of(0), fields(program.sent(share)), period));
      }
      return parts;
    }
    Observation common = fields(program.sent(rows)).with("rows", List.of());
    Iterator<List<Integer>> shares = Periods.share(rows, all).iterator();
    for (Periods.Period period : all) {
      List<Integer> places = shares.next();
      List<Observation> share = places.stream().map(rows::get).toList();
      parts.add(
          part(share, places, share.isEmpty() ? common : fields(program.sent(share)), period));
    }
    return parts;
  }

  private static Part part(
      List<Observation> inputs, List<Integer> places, Observation fields, Periods.Period period) {
    return new Part(inputs, places, fields.withAll(period.fields()), Optional.of(period));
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
    return (per == Granularity.SERIES ? fields.put("rows", rows) : fields).build();
  }

  /** Saves a call's files, and returns its rows. */
  private Batch deliver(CallResult finished, CallInput task, Part part) {
    Batch rows = rowsOf(finished, task, part);
    outputs.save(finished, task);
    return rows;
  }

  private Batch rowsOf(CallResult finished, CallInput task, Part part) {
    Observation time = part.period().map(Periods.Period::time).orElse(Observation.EMPTY);
    Batch joined =
        finished
            .rows()
            .map(read -> join.apply(part.inputs(), read, time, task.call()))
            .orElse(Batch.of(part.inputs()));
    Observation files = outputs.fields(finished, task);
    return Batch.joined(
        joined.rows().stream().map(row -> row.withAll(files)).toList(),
        row -> joined.inputOf(row) < 0 ? Batch.NO_INPUT : part.places().get(joined.inputOf(row)));
  }

  /** Says in an error which plugin and which call it came from. */
  private <T> T explained(String call, Supplier<T> work) {
    SluiceError error;
    try {
      return work.get();
    } catch (InvalidPathException e) {
      error =
          new SluiceError(
              ErrorClass.INPUT_VALIDATION,
              Excerpts.of(e.getInput()) + " cannot be a file's name: " + e.getReason(),
              e);
    } catch (SluiceError e) {
      error = e;
    }
    if (error.errorClass() == ErrorClass.MISSING_INPUT_DATA
        && program.settings().joiner().send().isPresent()) {
      error =
          CallErrors.withDetail(error, "hint", "only the fields under \"send\" can be filled in");
    }
    // A process's error has its plugin in its sentence.
    throw CallErrors.withDetail(
        error instanceof ProcessExecutionError
            ? error
            : RowError.within("plugin \"" + program.name() + "\": ", error),
        "call",
        call);
  }
}
