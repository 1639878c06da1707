package dev.sluice.host.conform;

import dev.sluice.host.config.Section;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Checks of the rows that a plugin gives, under either protocol. */
final class RowChecks {
  private static final Set<String> MESSAGE_WORDS =
      Set.of("error", "fatal", "warning", "warn", "usage", "debug", "info", "note");

  private RowChecks() {}

  static void series(Harness harness, TestCase check) throws Violation {
    Section keys = check.keys();
    List<Observation> rows = harness.rows();
    rows = rows.subList(0, keys.integer("take", 0).orElse(rows.size()));
    Observation added = check.map("add");
    Optional<Integer> longText = keys.integer("long-text", 1);
    if (longText.isPresent()) {
      added = added.with("kit/long", "x".repeat(longText.get()));
    }
    if (!keys.has("add") || check.advice()) {
      checkCarries(harness, rows, added, !added.isEmpty());
      return;
    }
    Optional<Violation> failure = harness.failureToCarry(added);
    if (failure.isPresent()) {
      throw failure.get();
    }
  }

  /**
   * Runs on rows with fields added, and checks those that come back.
   *
   * @param counted whether a plugin that keeps the sample's number of rows must keep this one too
   */
  static void checkCarries(
      Harness harness, List<Observation> rows, Observation added, boolean counted)
      throws Violation {
    TestRun run = harness.run(SampleRows.with(rows, added));
    if (counted && harness.isOneForOne() && run.rows().size() != rows.size()) {
      throw CountChecks.miscounted(run, rows.size());
    }
    for (Observation row : run.rows()) {
      checkUnharmed(row, added, run);
    }
  }

  /** A row that stands alone keeps only what is printed, so some fields must not go missing. */
  static void keepsTogether(Harness harness, TestCase check) throws Violation {
    Observation added = check.map("add");
    TestRun run = harness.run(SampleRows.with(harness.rows(), added));
    for (Observation row : run.rows()) {
      checkUnharmed(row, added, run);
      List<String> lost = added.names().stream().filter(name -> !row.containsKey(name)).toList();
      if (!lost.isEmpty() && lost.size() < added.size()) {
        throw new Violation(
            "gave back a row with some of its fields, but without \"%s\", which was %s"
                .formatted(lost.get(0), RowDiff.show(added, lost.get(0))),
            run.transcript());
      }
    }
  }

  /** Gives each row other fields, and checks that none turns up in another row. */
  static void sparse(Harness harness, TestCase check) throws Violation {
    List<Observation> extras = check.keys().rows("add-in-turn");
    List<Observation> plain = harness.severalRows();
    List<Observation> rows =
        SampleRows.marked(
            IntStream.range(0, plain.size())
                .mapToObj(i -> plain.get(i).withAll(extras.get(i % extras.size())))
                .toList());
    TestRun run = harness.run(rows);
    for (Observation row : run.rows()) {
      int place = SampleRows.placeOf(row, rows);
      boolean isSummary =
          place < 0
              || (run.rows().size() != rows.size()
                  && RowDiff.ofListed(List.of(plain.get(place)), List.of(row), 0).isPresent());
      for (String name : isSummary ? Set.<String>of() : Csv.columns(extras)) {
        Observation input = rows.get(place);
        if (row.get(name) != null && !RowDiff.same(input.get(name), row.get(name), 0)) {
          throw new Violation(RowDiff.mismatch(input, row, name, place), run.transcript());
        }
      }
    }
  }

  /** YAML takes "warning: slow" for a field, or for a row of its own. */
  static void noMessages(Harness harness, TestCase check) throws Violation {
    TestRun run = harness.sample();
    for (Observation row : run.printed()) {
      for (String name : row.names()) {
        boolean isMessage =
            MESSAGE_WORDS.contains(name.toLowerCase(Locale.ROOT))
                && row.get(name) instanceof String
                && harness.rows().stream().noneMatch(input -> input.containsKey(name))
                && row.size() == 1
                && run.printed().size() != harness.rows().size();
        if (isMessage) {
          throw new Violation(
              "printed \"" + name + ": " + row.get(name) + "\", which became a row",
              run.transcript());
        }
      }
    }
  }

  static void repeatable(Harness harness, TestCase check) throws Violation {
    TestRun again = harness.run(harness.rows());
    again.checkGave(harness.sample().rows(), Set.of(), "on a second run");
    if (harness.plugin().isWorker()) {
      TestRun second = harness.secondCall(Observation.EMPTY);
      second.checkGave(again.rows(), Set.of(), "on a second call to one process");
    }
  }

  static void declaredFields(Harness harness, TestCase check) throws Violation, NotApplicable {
    TestRun run = harness.sample();
    ParameterMetadata own =
        harness.plugin().isWorker() ? run.worker().handshake().metadata() : ParameterMetadata.NONE;
    ParameterMetadata declared = own.overriddenBy(harness.plugin().declared());
    if (declared.inputs().isEmpty() && declared.outputs().isEmpty()) {
      throw new NotApplicable("it declares no fields");
    }
    Set<String> sent = Csv.columns(harness.rows());
    Set<String> given = Csv.columns(run.rows());
    List<String> mistakes = new ArrayList<>();
    declared.inputs().keySet().stream()
        .filter(name -> !sent.contains(name))
        .forEach(name -> mistakes.add("declares the input \"" + name + "\", but works without it"));
    declared.outputs().keySet().stream()
        .filter(name -> !given.contains(name))
        .forEach(
            name -> mistakes.add("declares the output \"" + name + "\", but does not give it"));
    given.stream()
        .filter(name -> !sent.contains(name) && !declared.outputs().containsKey(name))
        .forEach(name -> mistakes.add("adds \"" + name + "\", but does not declare it"));
    if (!mistakes.isEmpty()) {
      throw new Violation(String.join("\n", mistakes), run.transcript());
    }
  }

  private static void checkUnharmed(Observation row, Observation added, TestRun run)
      throws Violation {
    for (String name : row.names()) {
      if (added.containsKey(name) && !RowDiff.same(added.get(name), row.get(name), 0)) {
        throw new Violation(
            "gave back \"%s\" as %s\nin place of %s"
                .formatted(name, RowDiff.show(row, name), RowDiff.show(added, name)),
            run.transcript());
      }
    }
  }
}
