package dev.sluice.host.conform;

import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;

/** Finds what an {@code each} worker carries over from other rows, calls or components. */
final class StateChecks {
  private static final String OTHER_NODE = "kit/other";

  private StateChecks() {}

  /**
   * Compares one call in a fresh process with a call for each row, last first. Twins of a row make
   * whatever it caches, adds up or remembers under any of its fields come out differently.
   */
  static void splits(Harness harness, TestCase check) throws Violation, NotApplicable {
    List<Observation> plain = harness.severalRows();
    List<Observation> withTwins = new ArrayList<>(plain);
    withTwins.addAll(
        SampleRows.twins(harness.plugin().program().sent(plain).get(0).names(), plain));
    List<Observation> taken = new ArrayList<>();
    TestRun run;
    try {
      run = oneByOne(harness, withTwins, taken);
    } catch (Violation diedOfATwin) {
      taken.clear();
      run = oneByOne(harness, plain, taken);
    }
    harness.compareWithOrdinary(taken, run, "one row at a time and last first");
  }

  static void nodes(Harness harness, TestCase check) throws Violation, NotApplicable {
    TestRun run = harness.secondCall(Observation.of("node", OTHER_NODE));
    harness.compareWithOrdinary(harness.rows(), run, "after a call on another component");
  }

  /** Adds to {@code taken} the rows that it did not refuse, which a made-up twin may deserve. */
  private static TestRun oneByOne(Harness harness, List<Observation> rows, List<Observation> taken)
      throws Violation {
    int realRows = harness.severalRows().size();
    return harness.converse(
        rows,
        worker -> {
          List<Observation> printed = new ArrayList<>();
          for (int i = rows.size() - 1; i >= 0; i--) {
            List<Observation> row = rows.subList(i, i + 1);
            List<Observation> answer =
                i < realRows ? worker.series(row, Observation.EMPTY) : worker.ask(row).rows();
            printed.addAll(0, answer);
            taken.addAll(0, answer.isEmpty() ? List.of() : row);
          }
          return worker.finish(taken, printed);
        });
  }
}
