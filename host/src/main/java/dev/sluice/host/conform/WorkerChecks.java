package dev.sluice.host.conform;

import dev.sluice.host.external.worker.Response;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Join;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.wire.Messages;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks of the worker protocol's own rules. */
final class WorkerChecks {
  private static final Set<String> LEVELS = Set.of("debug", "info", "warning", "error");

  private WorkerChecks() {}

  static void greetsUnasked(Harness harness, TestCase check) throws Violation {
    harness.drive(WorkerDriver::awaitHello);
  }

  static void calls(Harness harness, TestCase check) throws Violation {
    boolean atOnce = check.keys().flag("at-once", false);
    List<Observation> rows = harness.rows();
    harness.converse(
        rows,
        worker -> {
          if (atOnce) {
            worker.send(callsOf(worker, check.ids(), rows));
          }
          for (long id : check.ids()) {
            if (!atOnce) {
              worker.send(worker.call(id, rows, Observation.EMPTY));
            }
            worker.awaitRows(id, rows.size());
          }
          worker.finish();
          return worker;
        });
  }

  static void shutsDown(Harness harness, TestCase check) throws Violation {
    harness.drive(
        worker -> {
          if (check.ids().isEmpty()) {
            worker.endInput();
            worker.awaitHello();
          } else {
            worker.start(Observation.EMPTY);
            worker.send(callsOf(worker, check.ids(), harness.rows()));
            worker.endInput();
          }
          for (long id : check.ids()) {
            worker.awaitRows(id, harness.rows().size());
          }
          worker.finish();
          return worker;
        });
  }

  static void grows(Harness harness, TestCase check) throws Violation, NotApplicable {
    TestRun run =
        harness.drive(
            worker -> {
              worker.start(check.map("extra"));
              worker.send(check.keys().rows("before"));
              return worker.finish(
                  harness.rows(), worker.series(harness.rows(), check.map("extra")));
            });
    harness.compareWithOrdinary(harness.rows(), run, "with the unknown parts");
  }

  static void chunks(Harness harness, TestCase check) throws Violation, NotApplicable {
    List<Observation> rows = harness.severalRows();
    List<Observation> sent = harness.plugin().program().sent(rows);
    Observation header = Messages.call(1, Transcript.NODE, Observation.EMPTY);
    TestRun run =
        harness.converse(
            rows,
            worker -> {
              worker.send(
                  List.of(
                      header.with("rows", sent.subList(0, 1)).with("more", true),
                      header.with("rows", sent.subList(1, 3)).with("more", true),
                      header.with("rows", sent.subList(3, sent.size())).with("more", false)));
              return worker.finish(rows, worker.awaitRows(1, rows.size()));
            });
    harness.compareWithOrdinary(rows, run, "in three chunks");
  }

  static void columns(Harness harness, TestCase check) throws Violation, NotApplicable {
    Observation added = harness.takesUnknownFields() ? check.map("add") : Observation.EMPTY;
    List<Observation> rows = SampleRows.with(harness.severalRows(), added);
    TestRun run =
        harness.converse(rows, worker -> worker.finish(rows, worker.seriesInColumns(rows)));
    harness.compareWithOrdinary(rows, run, "in columns");
  }

  /** Each row is marked with its place, so one that is echoed shows where it really came from. */
  static void origins(Harness harness, TestCase check) throws Violation, NotApplicable {
    if (harness.sample().worker().heard("result").stream()
        .allMatch(result -> result.get("origins") == null)) {
      throw new NotApplicable("it gives no origins");
    }
    List<Observation> plain = SampleRows.repeated(harness.rows(), Messages.MAX_CHUNK_ROWS + 2);
    List<Observation> rows = harness.takesUnknownFields() ? SampleRows.marked(plain) : plain;
    harness.converse(
        harness.rows(),
        worker -> {
          Response answer = worker.ask(rows);
          int[] origins = answer.origins();
          for (int i = 0; origins != null && i < origins.length; i++) {
            int place = SampleRows.placeOf(answer.rows().get(i), rows);
            if (place >= 0 && origins[i] != Batch.NO_INPUT && origins[i] != place) {
              throw new Violation(
                  "gave the origin " + origins[i] + " to the input's row " + place,
                  worker.transcript());
            }
          }
          return worker;
        });
  }

  static void recovers(Harness harness, TestCase check) throws Violation, NotApplicable {
    Observation good = harness.rows().get(0);
    Observation.Builder wrongTypes = Observation.builder();
    good.names().forEach(name -> wrongTypes.put(name, Observation.of("kit", "wrong")));
    List<Observation> badRows = List.of(Observation.EMPTY, wrongTypes.build());
    int expectedRows = harness.sample().printed().size();
    WorkerDriver held =
        harness.converse(
            harness.rows(),
            worker -> {
              for (Observation bad : badRows) {
                Observation error = worker.ask(List.of(good, bad)).error();
                if (error != null) {
                  checkError(error, worker);
                  int given = worker.series(harness.rows(), Observation.EMPTY).size();
                  if (given != expectedRows) {
                    String counts = Excerpts.count(given, "row") + " in place of " + expectedRows;
                    throw new Violation("after an error, gave " + counts, worker.transcript());
                  }
                }
              }
              worker.finish();
              return worker;
            });
    if (held.heard("error").isEmpty()) {
      throw new NotApplicable("neither missing fields nor wrong types made it fail");
    }
  }

  static void remarks(Harness harness, TestCase check) throws Violation, NotApplicable {
    WorkerDriver worker = harness.sample().worker();
    if (worker.heard("log", "progress").isEmpty()) {
      throw new NotApplicable("it sent none on the sample rows");
    }
    checkRemarks(worker);
  }

  static void checkRemarks(WorkerDriver worker) throws Violation {
    if (!Messages.type(worker.heard("hello", "log", "progress").get(0)).equals("hello")) {
      throw new Violation("sent a log or progress message before hello", worker.transcript());
    }
    for (Observation remark : worker.heard("log", "progress")) {
      boolean wellFormed =
          Messages.type(remark).equals("log")
              ? remark.get("message") instanceof String
                  && (remark.get("level") == null
                      || LEVELS.contains(Messages.text(remark, "level")))
              : remark.get("done") instanceof Number
                  && isAbsentOr(Number.class, remark.get("total"))
                  && isAbsentOr(String.class, remark.get("message"));
      if (!wellFormed) {
        throw new Violation(
            "sent the malformed message " + Json.toText(remark), worker.transcript());
      }
    }
  }

  static void noStrays(Harness harness, TestCase check) throws Violation {
    WorkerDriver worker = harness.sample().worker();
    if (!worker.strays().isEmpty()) {
      throw new Violation("printed a stray line: " + worker.strays().get(0), worker.transcript());
    }
  }

  static void onlyChanges(Harness harness, TestCase check) throws Violation, NotApplicable {
    if (harness.plugin().join().equals(Join.NONE)) {
      throw new NotApplicable("its rows stand alone");
    }
    TestRun run = harness.sample();
    for (int i = 0; i < harness.rows().size(); i++) {
      Observation input = harness.rows().get(i);
      for (String name : run.printed().get(i).names()) {
        // Whether a list or map was changed in place is too dear for an SDK to find out.
        Object value = input.get(name);
        if (value instanceof String && value.equals(run.printed().get(i).get(name))) {
          throw new Violation("gave back \"" + name + "\" unchanged", run.transcript());
        }
      }
    }
  }

  static void boundedResults(Harness harness, TestCase check) throws Violation, NotApplicable {
    int maxRows = check.keys().integer("max-rows", 1).orElseThrow();
    TestRun run = harness.run(SampleRows.repeated(harness.rows(), maxRows + 1));
    if (run.printed().size() <= maxRows) {
      throw new NotApplicable("its result is short anyway");
    }
    for (Observation result : run.worker().heard("result")) {
      int rows = Messages.rows(result).map(List::size).orElse(0);
      if (rows > maxRows) {
        throw new Violation("sent " + rows + " rows in one message", run.transcript());
      }
    }
  }

  private static void checkError(Observation error, WorkerDriver worker) throws Violation {
    String problem = "";
    if (!(error.get("message") instanceof String)) {
      problem = "has no text in \"message\"";
    } else if (!isAbsentOr(String.class, error.get("class"))
        || !isAbsentOr(String.class, error.get("trace"))) {
      problem = "has a \"class\" or \"trace\" that is not text";
    } else if (error.get("row") != null
        && !Messages.has(error, "row", 1)
        && (worker.handshake().rowByRow() || !Messages.has(error, "row", 0))) {
      problem =
          "blames row "
              + Json.toText(error.get("row"))
              + ", where the bad one is 1, counting from 0";
    }
    if (!problem.isEmpty()) {
      throw new Violation("sent an error that " + problem, "malformed", worker.transcript());
    }
  }

  private static boolean isAbsentOr(Class<?> type, @Nullable Object value) {
    return value == null || type.isInstance(value);
  }

  private static List<Observation> callsOf(
      WorkerDriver worker, List<Long> ids, List<Observation> rows) {
    return ids.stream().flatMap(id -> worker.call(id, rows, Observation.EMPTY).stream()).toList();
  }
}
