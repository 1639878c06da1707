package dev.sluice.host.report;

import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.result.RunRecord;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A {@link RunRecord}, read back.
 *
 * @param observed false for a {@link Sketch}, whose calls, times and steps' rows mean nothing
 */
record Recorded(boolean observed, List<Pipeline> pipelines, Map<String, Field> fields) {
  /** The components that share a pipeline, of which {@code names} has the first few. */
  record Pipeline(
      long components,
      List<String> names,
      long failed,
      long unfinished,
      Rows given,
      List<String> defaults,
      List<Step> steps,
      Rows made) {}

  record Rows(long count, List<String> fields) {}

  /**
   * One stage.
   *
   * @param plugin empty for a regrouping, which reads the fields that it groups by
   * @param readsKnown false if {@code reads} is all that the plugin was offered
   * @param figures its phase, calls, rows and time
   * @param failure empty, or how often it failed, and where and why it first did
   */
  record Step(
      String plugin,
      List<String> reads,
      boolean readsKnown,
      List<String> wrote,
      long calls,
      Observation figures,
      Observation nodeConfig,
      boolean nodeConfigVaries,
      Observation failure) {}

  /** A field's unit and its aggregation methods; each is empty if not declared. */
  record Field(String unit, String overTime, String overComponents) {
    static final Field UNDECLARED = new Field("", "", "");

    /** The methods that make a figure of numbers. */
    static final Set<String> NUMERIC_METHODS = Set.of("sum", "avg", "min", "max");
  }

  /**
   * Reads a record.
   *
   * @throws dev.sluice.InvalidManifestError if it is damaged, or of a later version
   */
  static Recorded read(Section section, boolean observed) {
    Section record = section.reportingTo(new Problems());
    if (!Long.valueOf(RunRecord.VERSION).equals(record.value("version"))) {
      record.error(
          "version",
          "this Sluice reads run records of version "
              + RunRecord.VERSION
              + ", not "
              + Excerpts.of(record.value("version"))
              + "; use the Sluice that wrote it, or run the manifest again");
      record.problems().throwIfAny(UnaryOperator.identity());
    }
    record.require("pipelines");
    List<Pipeline> pipelines =
        record.sections("pipelines").stream().map(Recorded::pipeline).toList();
    Map<String, Field> fields = new LinkedHashMap<>();
    for (String name : record.section("fields").keys()) {
      Section field = record.section("fields").section(name);
      fields.put(
          name, new Field(text(field, "unit"), text(field, "time"), text(field, "component")));
    }
    record.problems().throwIfAny(UnaryOperator.identity());
    return new Recorded(observed, pipelines, fields);
  }

  private static Pipeline pipeline(Section entry) {
    List.of("components", "given", "steps", "made").forEach(entry::require);
    return new Pipeline(
        count(entry, "components"),
        entry.texts("names"),
        count(entry, "failed"),
        count(entry, "unfinished"),
        rows(entry.section("given")),
        entry.texts("defaults"),
        entry.sections("steps").stream().map(Recorded::step).toList(),
        rows(entry.section("made")));
  }

  private static Rows rows(Section rows) {
    return new Rows(count(rows, "rows"), rows.texts("fields"));
  }

  private static Step step(Section step) {
    boolean regroups = step.has("regroup");
    boolean offered = step.has("offered");
    return new Step(
        regroups ? "" : step.requiredText("plugin"),
        step.texts(regroups ? "regroup" : offered ? "offered" : "reads"),
        !offered,
        step.texts("wrote"),
        count(step, "calls"),
        regroups
            ? Observation.EMPTY
            : Observation.builder()
                .put("phase", text(step, "phase"))
                .put("calls", count(step, "calls"))
                .put("rows-in", count(step, "rows-in"))
                .put("rows-out", count(step, "rows-out"))
                .put("seconds", step.number("seconds").orElse(0L))
                .putAll(members(step))
                .build(),
        step.section("node-config").values(),
        step.flag("node-config-varies", false),
        step.has("error")
            ? Observation.of("failures", count(step, "failures"))
                .with("failed-in", text(step, "failed-in"))
                .with("error", text(step, "error"))
            : Observation.EMPTY);
  }

  private static Observation members(Section step) {
    Observation.Builder counts = Observation.builder();
    for (String key : List.of("total", "done", "failed", "reused")) {
      counts.put(key, count(step.section("members"), key));
    }
    return step.has("members") ? Observation.of("members", counts.build()) : Observation.EMPTY;
  }

  private static long count(Section section, String key) {
    return section
        .read(key, "a count", value -> value instanceof Long count && count >= 0 ? count : null)
        .orElse(0L);
  }

  private static String text(Section section, String key) {
    return section.text(key).orElse("");
  }
}
