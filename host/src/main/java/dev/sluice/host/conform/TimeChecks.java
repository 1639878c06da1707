package dev.sluice.host.conform;

import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks of timestamps that are written with an offset from UTC. */
final class TimeChecks {
  private static final String TIMESTAMP = "timestamp";

  private TimeChecks() {}

  /** A plugin that gives its inputs' times back must still do so when they have an offset. */
  static void keepsInstants(Harness harness, TestCase check) throws Violation, NotApplicable {
    List<Observation> rows = withOffset(harness.rows(), check);
    Set<Instant> sent = SampleRows.times(rows);
    Set<Instant> echoed = SampleRows.times(harness.sample().printed());
    if (!sent.containsAll(echoed) || echoed.size() < Math.min(2, sent.size())) {
      throw new NotApplicable("it does not give its inputs' timestamps back");
    }
    TestRun run = harness.tryRun(rows).orElseThrow(() -> new NotApplicable("it refuses offsets"));
    for (Observation row : run.rows()) {
      if (row.containsKey(TIMESTAMP)
          && Collections.disjoint(sent, SampleRows.times(List.of(row)))) {
        throw new Violation(
            "gave back the timestamp "
                + RowDiff.show(row, TIMESTAMP)
                + ", which is not the instant of any input\nthe first was "
                + RowDiff.show(rows.get(0), TIMESTAMP),
            run.transcript());
      }
    }
  }

  static void ignoresSpelling(Harness harness, TestCase check) throws Violation, NotApplicable {
    TestRun run = harness.run(withOffset(harness.rows(), check));
    List<Observation> ordinary = harness.sample().rows();
    if (RowDiff.ofAll(ordinary, run.rows(), Set.of(TIMESTAMP)).isPresent()) {
      Set<String> ignored = new HashSet<>(harness.unsteadyFields(harness.rows(), ordinary));
      ignored.add(TIMESTAMP);
      run.checkGave(ordinary, ignored, "for the same instants with an offset");
    }
  }

  private static List<Observation> withOffset(List<Observation> rows, TestCase check)
      throws NotApplicable {
    ZoneOffset offset = ZoneOffset.of(check.keys().requiredText("offset"));
    List<Observation> respelled = new ArrayList<>();
    for (Observation row : rows) {
      if (!(row.get(TIMESTAMP) instanceof String text) || !text.contains(":")) {
        throw new NotApplicable("the sample's timestamps have no time of day");
      }
      Instant time =
          Timestamps.of(text).orElseThrow(() -> new NotApplicable(text + " is not a time"));
      respelled.add(
          row.with(
              TIMESTAMP, DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atOffset(offset))));
    }
    return respelled;
  }
}
