package dev.sluice.host.conform;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * How one check ended.
 *
 * @param summary one line: what held, what went wrong, or why it was skipped
 * @param details of a failure, by label
 */
public record Verdict(
    String name,
    String rule,
    Status status,
    String summary,
    Map<String, String> details,
    Duration time) {

  /** Only {@link #FAILED} fails a run. */
  public enum Status {
    PASSED("pass", "passed"),
    FAILED("FAIL", "failed"),
    /** Advice was not followed. */
    ADVISED("warn", "with advice"),
    /** It failed, and is on the known-failing list. */
    KNOWN("known", "known to fail"),
    SKIPPED("skip", "skipped"),
    /** It builds on the run on the sample rows, which failed. */
    BLOCKED("skip", "not run until it succeeds on the sample rows");

    private final String mark;
    private final String counted;

    Status(String mark, String counted) {
      this.mark = mark;
      this.counted = counted;
    }
  }

  /** Returns the last line of a report, such as "20 passed, 0 failed, 3 skipped". */
  public static String tally(List<Verdict> verdicts) {
    List<String> counts = new ArrayList<>();
    for (Status status : Status.values()) {
      long count = count(verdicts, status);
      if (count > 0 || status == Status.PASSED || status == Status.FAILED) {
        counts.add(count + " " + status.counted);
      }
    }
    return String.join(", ", counts);
  }

  public static long count(List<Verdict> verdicts, Status status) {
    return verdicts.stream().filter(verdict -> verdict.status == status).count();
  }

  /** Returns the verdict for a check that is on the known-failing list. */
  Verdict expectedToFail() {
    return switch (status) {
      case PASSED ->
          new Verdict(
              name,
              rule,
              Status.FAILED,
              "passed unexpectedly; take it off the known-failing list",
              details,
              time);
      case FAILED, ADVISED -> new Verdict(name, rule, Status.KNOWN, summary, Map.of(), time);
      case KNOWN, SKIPPED, BLOCKED -> this;
    };
  }

  /** Returns its line of the report, with the name padded to a width. */
  public String headline(int nameWidth) {
    return String.format("%-5s %-" + nameWidth + "s %-3s  %s", status.mark, name, rule, summary);
  }

  /** Returns its headline and, for a failure, the details under it. */
  public String describe() {
    StringBuilder text = new StringBuilder(headline(1));
    details.forEach(
        (label, lines) -> {
          String margin = label;
          for (String line : lines.lines().toList()) {
            text.append(String.format("\n      %-9s %s", margin, line));
            margin = "";
          }
        });
    return text.toString();
  }
}
