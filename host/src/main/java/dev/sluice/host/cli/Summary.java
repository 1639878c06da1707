package dev.sluice.host.cli;

import dev.sluice.Result;
import dev.sluice.host.cli.Terminal.Style;
import dev.sluice.host.result.ResultDocument;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Optional;

/** The line that closes a run. It avoids {@code String.format}, which is slow to load. */
final class Summary {
  private Summary() {}

  /** As in {@code Done: 3 components, 72 rows in 0.4 s; result in out.yaml}. */
  static String of(Result result, long milliseconds, List<String> files, Terminal terminal) {
    long components = 0;
    long finished = 0;
    long rows = 0;
    Observation record = ResultDocument.map(ResultDocument.details(result.document()), "record");
    for (Object entry : ResultDocument.list(record, "pipelines")) {
      Observation pipeline = (Observation) entry;
      long all = count(pipeline, "components");
      components += all;
      finished += all - count(pipeline, "failed") - count(pipeline, "unfinished");
      rows += count(ResultDocument.map(pipeline, "made"), "rows");
    }
    StringBuilder line =
        new StringBuilder(
            result.succeeded()
                ? terminal.paint(Style.SUCCESS, "Done:") + " "
                : terminal.paint(Style.ERROR, "Failed:") + " ");
    if (components == 0) {
      line.append("nothing ran");
    } else {
      line.append(finished == components ? "" : finished + " of ")
          .append(Excerpts.count(components, "component"))
          .append(finished == components ? ", " : " finished, ")
          .append(Excerpts.count(rows, "row"))
          .append(" in ")
          .append(time(milliseconds));
    }
    return files.isEmpty() ? line.toString() : line + "; " + String.join(", ", files);
  }

  /** Returns a further line for a run that spent most of its time starting Python. */
  static Optional<String> hint(Result result, long milliseconds) {
    long starting = count(ResultDocument.details(result.document()), "python-start-ms");
    return starting * 2 <= milliseconds
        ? Optional.empty()
        : Optional.of(
            "Starting Python took "
                + time(starting)
                + " of that; --warm imports each script's libraries only once");
  }

  /** Returns {@code m:ss} or {@code h:mm:ss}. */
  static String clock(long seconds) {
    String minutes =
        seconds < 3600
            ? String.valueOf(seconds / 60)
            : seconds / 3600 + ":" + two(seconds / 60 % 60);
    return minutes + ":" + two(seconds % 60);
  }

  private static String time(long milliseconds) {
    return milliseconds < 60_000
        ? milliseconds / 1000 + "." + two(milliseconds / 10 % 100) + " s"
        : clock(milliseconds / 1000);
  }

  private static String two(long number) {
    return (number < 10 ? "0" : "") + number;
  }

  private static long count(Observation entry, String key) {
    return entry.get(key) instanceof Long count ? count : 0;
  }
}
