package dev.sluice.host.conform;

import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.protocol.Observation;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One plugin with its sample rows, and the ways to run it that the checks share. */
final class Harness {
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(8);
  private static final Duration MIN_TIMEOUT = Duration.ofSeconds(1);

  /** After one hang, a short series gets this many times what the sample took. */
  private static final int PATIENCE_FACTOR = 5;

  private static final int MAX_SAMPLE_ROWS = 200;

  /** Enough rows for a first, a middle and a last. */
  private static final int SEVERAL_ROWS = 5;

  private static final Observation ALL_ODD_FIELDS =
      fieldsOf(check -> !check.advice() && check.check().equals("series"));

  private final PluginUnderTest plugin;
  private final List<Observation> allRows;
  private final Duration timeout;
  private final Map<Observation, Optional<Violation>> carried = new HashMap<>();
  private volatile Duration shortTimeout;
  private @Nullable TestRun sample;
  private @Nullable Violation sampleFailure;

  /** There must be at least one row. */
  Harness(PluginUnderTest plugin, List<Observation> rows) {
    this.plugin = plugin;
    this.allRows = rows;
    ProcessSettings settings = plugin.program().settings();
    this.timeout = settings.timeout().or(settings::startTimeout).orElse(DEFAULT_TIMEOUT);
    this.shortTimeout = timeout;
  }

  PluginUnderTest plugin() {
    return plugin;
  }

  /** Returns the rows that checks build on. */
  List<Observation> rows() {
    return allRows.subList(0, Math.min(allRows.size(), MAX_SAMPLE_ROWS));
  }

  /** Returns those, repeated if they are very few. */
  List<Observation> severalRows() {
    return SampleRows.repeated(rows(), Math.max(SEVERAL_ROWS, rows().size()));
  }

  /** Whether it gave one row for each of a sample of several. */
  boolean isOneForOne() throws Violation {
    return rows().size() > 1 && sample().rows().size() == rows().size();
  }

  List<Observation> allRows() {
    return allRows;
  }

  /** Returns how long to wait for a step on a short series. */
  Duration timeout() {
    return shortTimeout;
  }

  /**
   * One fault can hang many checks. Unless the user set the timeout, only the first gets it all.
   */
  synchronized void learnFrom(Violation violation) {
    ProcessSettings settings = plugin.program().settings();
    if (violation.isTimeout()
        && sample != null
        && settings.timeout().or(settings::startTimeout).isEmpty()) {
      Duration ample =
          sample.transcript().lifetime().multipliedBy(PATIENCE_FACTOR).plus(MIN_TIMEOUT);
      shortTimeout = Collections.min(List.of(timeout, Duration.ofSeconds(ample.toSeconds())));
    }
  }

  Optional<Violation> sampleFailure() {
    try {
      sample();
      return Optional.empty();
    } catch (Violation violation) {
      return Optional.of(violation);
    }
  }

  /** Returns the run on the sample rows, which is made only once. */
  synchronized TestRun sample() throws Violation {
    if (sampleFailure != null) {
      throw sampleFailure;
    } else if (sample == null) {
      try {
        sample = run(plugin.program(), rows(), Observation.EMPTY);
      } catch (Violation violation) {
        sampleFailure = violation;
        throw violation;
      }
    }
    return sample;
  }

  /**
   * Checks that it carries the fields of a required case. Those of all such cases are first tried
   * in one run, which spares a sound plugin a run for each.
   */
  Optional<Violation> failureToCarry(Observation fields) {
    return tryFields(ALL_ODD_FIELDS).flatMap(oneOfAll -> tryFields(fields));
  }

  /** If it does not, every case that adds a field would fail, each with the wrong advice. */
  boolean takesUnknownFields() {
    return failureToCarry(fieldsOf(check -> check.rule().equals("P5"))).isEmpty();
  }

  /** If it does not, every case of several calls would fail, each with the wrong advice. */
  boolean servesSecondCall() {
    try {
      return converse(
          rows(),
          worker -> {
            worker.ask(rows());
            worker.ask(rows());
            return true;
          });
    } catch (Violation violation) {
      return false;
    }
  }

  private Optional<Violation> tryFields(Observation fields) {
    synchronized (carried) {
      if (!carried.containsKey(fields)) {
        try {
          RowChecks.checkCarries(this, rows(), fields, true);
          carried.put(fields, Optional.empty());
        } catch (Violation violation) {
          learnFrom(violation);
          carried.put(fields, Optional.of(violation));
        }
      }
      return carried.getOrDefault(fields, Optional.empty());
    }
  }

  private static Observation fieldsOf(Predicate<TestCase> wanted) {
    Observation.Builder fields = Observation.builder();
    CaseFile.STANDARD.stream().filter(wanted).forEach(check -> fields.putAll(check.map("add")));
    return fields.build();
  }

  TestRun run(List<Observation> rows) throws Violation {
    return run(programFor(rows), rows, Observation.EMPTY);
  }

  /** Like {@link #run(List)}, for made-up rows. Returns empty if it refuses them with an error. */
  Optional<TestRun> tryRun(List<Observation> rows) throws Violation {
    try {
      return Optional.of(run(rows));
    } catch (Violation violation) {
      if (violation.isOrderly()) {
        return Optional.empty();
      }
      throw violation;
    }
  }

  /** Repeats of the sample may share the key that it joins on, which is not its fault. */
  private Program programFor(List<Observation> rows) {
    List<String> key = plugin.join().keys();
    boolean isShared =
        !key.isEmpty()
            && rows.stream().map(row -> key.stream().map(row::get).toList()).distinct().count()
                < rows.size();
    return isShared
        ? plugin.variants().apply(Observation.EMPTY, Observation.of("join", "none"))
        : plugin.program();
  }

  /** Has a fresh process serve one series. {@code extra} holds further fields for a call. */
  TestRun run(Program program, List<Observation> rows, Observation extra) throws Violation {
    Duration limit = rows.size() > MAX_SAMPLE_ROWS ? timeout.multipliedBy(2) : shortTimeout;
    if (!plugin.isWorker()) {
      return OnceDriver.run(program, rows, limit);
    }
    return WorkerDriver.drive(
        program,
        limit,
        worker -> {
          worker.start(Observation.EMPTY);
          return worker.finish(rows, worker.series(rows, extra));
        });
  }

  /** Runs a script on a fresh worker that has been sent nothing. */
  <T> T drive(WorkerDriver.Script<T> script) throws Violation {
    return WorkerDriver.drive(programFor(rows()), shortTimeout, script);
  }

  /** Runs a script on a fresh worker that is ready, and can join an answer to {@code rows}. */
  <T> T converse(List<Observation> rows, WorkerDriver.Script<T> script) throws Violation {
    return WorkerDriver.drive(
        programFor(rows),
        shortTimeout,
        worker -> {
          worker.start(Observation.EMPTY);
          return script.run(worker);
        });
  }

  /** Has one worker serve the sample twice, first with {@code extra} fields in the call. */
  TestRun secondCall(Observation extra) throws Violation {
    return converse(
        rows(),
        worker -> {
          worker.series(rows(), extra);
          return worker.finish(rows(), worker.series(rows(), Observation.EMPTY));
        });
  }

  /** Returns the fields that vary from run to run, given what one run on {@code sent} gave. */
  Set<String> unsteadyFields(List<Observation> sent, List<Observation> given)
      throws Violation, NotApplicable {
    List<Observation> again = run(sent).rows();
    if (again.size() != given.size()) {
      throw new NotApplicable("its number of rows varies from run to run");
    }
    return RowDiff.unsteadyFields(given, again);
  }

  /**
   * Checks that a run gave what an ordinary run on the same rows gives. Fields that vary from run
   * to run anyway are left out, since that is another check's business.
   */
  void compareWithOrdinary(List<Observation> sent, TestRun run, String circumstance)
      throws Violation, NotApplicable {
    List<Observation> ordinary = (sent.equals(rows()) ? sample() : run(sent)).rows();
    if (RowDiff.ofAll(ordinary, run.rows(), Set.of()).isPresent()) {
      run.checkGave(ordinary, unsteadyFields(sent, ordinary), circumstance);
    }
  }
}
