package dev.sluice.host.conform;

import dev.sluice.host.process.ProcessSettings;
import dev.sluice.host.process.Program;
import dev.sluice.protocol.Observation;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One plugin with its sample rows, and the ways to run it that the checks share. */
final class Bench {
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(8);
  private static final int MAX_SAMPLE_ROWS = 200;

  private final Subject subject;
  private final List<Observation> allRows;
  private final Duration timeout;
  private @Nullable Trial sample;
  private @Nullable Finding sampleFailure;
  private @Nullable Boolean carriesAll;

  /** There must be at least one row. */
  Bench(Subject subject, List<Observation> rows) {
    this.subject = subject;
    this.allRows = rows;
    ProcessSettings settings = subject.program().settings();
    this.timeout = settings.timeout().or(settings::startTimeout).orElse(DEFAULT_TIMEOUT);
  }

  Subject subject() {
    return subject;
  }

  /** Returns the rows that checks build on. */
  List<Observation> rows() {
    return allRows.subList(0, Math.min(allRows.size(), MAX_SAMPLE_ROWS));
  }

  List<Observation> allRows() {
    return allRows;
  }

  Duration timeout() {
    return timeout;
  }

  /** Returns the run on the sample rows, which is made only once. */
  synchronized Trial sample() throws Finding {
    if (sampleFailure != null) {
      throw sampleFailure;
    } else if (sample == null) {
      try {
        sample = run(rows());
      } catch (Finding finding) {
        sampleFailure = finding;
        throw finding;
      }
    }
    return sample;
  }

  /** Tries the fields of all cases in one run, which spares a sound plugin a run for each. */
  synchronized boolean carriesAllOddFields() {
    if (carriesAll == null) {
      Observation.Builder fields = Observation.builder();
      CaseFile.STANDARD.forEach(check -> fields.putAll(check.map("add")));
      try {
        RowChecks.checkCarries(this, rows(), fields.build(), true);
        carriesAll = true;
      } catch (Finding toldByItsOwnCase) {
        carriesAll = false;
      }
    }
    return carriesAll;
  }

  Trial run(List<Observation> rows) throws Finding {
    return run(subject.program(), rows, Observation.EMPTY);
  }

  /** Has a fresh process serve one series. {@code extra} holds further fields for a call. */
  Trial run(Program program, List<Observation> rows, Observation extra) throws Finding {
    Duration limit = rows.size() > MAX_SAMPLE_ROWS ? timeout.multipliedBy(2) : timeout;
    if (!subject.isWorker()) {
      return OnceTrial.run(program, rows, limit);
    }
    return Conversation.hold(
        program,
        limit,
        worker -> {
          worker.start(Observation.EMPTY);
          return worker.finish(rows, worker.series(rows, extra));
        });
  }

  <T> T converse(Conversation.Script<T> script) throws Finding {
    return Conversation.hold(subject.program(), timeout, script);
  }

  /**
   * Checks that a trial gave what an ordinary run on the same rows gives. Fields that vary from run
   * to run anyway are left out, since that is another check's business.
   */
  void compareWithOrdinary(List<Observation> sent, Trial trial, String circumstance)
      throws Finding, NotApplicable {
    List<Observation> ordinary = (sent.equals(rows()) ? sample() : run(sent)).rows();
    if (Differences.ofAll(ordinary, trial.rows(), Set.of()).isEmpty()) {
      return;
    }
    List<Observation> again = run(sent).rows();
    if (again.size() != ordinary.size()) {
      throw new NotApplicable("its number of rows varies from run to run");
    }
    Optional<String> difference =
        Differences.ofAll(ordinary, trial.rows(), Differences.unsteadyFields(ordinary, again));
    if (difference.isPresent()) {
      throw new Finding(circumstance + ", " + difference.get(), trial.traffic());
    }
  }
}
