package dev.sluice.host.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.ManifestReader;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.result.Execution;
import dev.sluice.host.step.Host;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** All that can be told of one document: a result of Sluice's or of IF's, or an unrun manifest. */
public final class Report {
  private final String title;
  private final Manifest manifest;
  private final Section execution;
  private final Recorded recorded;
  private final List<String> errors;
  private final List<String> warnings = new ArrayList<>();
  private final WorkflowGraph graph;

  private Report(ManifestFile file) {
    Problems found = new Problems();
    Section document = file.source().root(found);
    // The result of a manifest that was refused has that manifest's mistakes, and gets a report.
    execution = document.section("execution").reportingTo(new Problems());
    manifest = ManifestReader.read(document);
    if (!execution.has("status")) {
      found.throwIfAny(UnaryOperator.identity());
    }
    title = manifest.name().isBlank() ? fileName(file.source().name()) : manifest.name();
    errors =
        execution.has("errors")
            ? execution.texts("errors")
            : execution.text("error").stream().toList();
    Section details = execution.section("sluice");
    if (details.value("format") instanceof Long format && format > Execution.FORMAT) {
      throw new InvalidManifestError(
          ErrorClass.MANIFEST_VALIDATION,
          List.of(
              details.location("format")
                  + ": this Sluice reads results up to format "
                  + Execution.FORMAT
                  + "; use the Sluice that wrote it"));
    }
    recorded =
        details.has("record") ? Recorded.read(details.section("record"), true) : sketch(file);
    graph = new GraphBuilder(manifest, recorded, errors).build();
    checkRows();
  }

  /**
   * Reads a result or a manifest.
   *
   * @throws InvalidManifestError if the file is neither
   */
  public static Report read(Path file, RunOptions options) {
    if (file.toString().toLowerCase(Locale.ROOT).endsWith(".csv")) {
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS,
          file + " holds only rows; a report needs the result as YAML or JSON");
    }
    Report report = new Report(ManifestFile.read(file, options));
    report.warnings.forEach(warning -> options.log().accept("warning: " + warning));
    return report;
  }

  /** Takes the result of a run of {@code manifest}. */
  public static Report of(Observation result, Path manifest, RunOptions options) {
    Path folder = options.directory().resolve(manifest).getParent();
    return new Report(
        new ManifestFile(
            Source.of(manifest.toString(), result),
            Objects.requireNonNullElse(folder, options.directory()),
            options));
  }

  public void write(ReportFormat format, OutputStream out) throws IOException {
    String text =
        switch (format) {
          case HTML -> Page.of(title, pageData());
          case JSON -> graph.json();
          case MERMAID -> Mermaid.of(graph);
        };
    out.write(text.getBytes(UTF_8));
  }

  /** YAML that was cut off still parses, and its totals would pass for the run's. */
  private void checkRows() {
    long made = recorded.pipelines().stream().mapToLong(pipeline -> pipeline.made().count()).sum();
    long held = PlotData.countOutputs(manifest.root());
    if (errors.isEmpty() && made != held) {
      warnings.add(
          "the run made "
              + Excerpts.count(made, "row")
              + ", but this result holds "
              + held
              + "; it was cut short or edited, so its figures are not the run's");
    }
  }

  /** A manifest that cannot run here, for want of a plugin or a variable, can still be drawn. */
  private Recorded sketch(ManifestFile file) {
    Host host = Host.of(file.options().withLog(line -> {}), file.folder(), manifest.generation());
    Observation record = Sketch.record(manifest, host);
    if (!execution.has("status") && PlotData.countOutputs(manifest.root()) == 0) {
      try {
        manifest.document().problems().throwIfAny(host.variables()::mask);
      } catch (InvalidManifestError e) {
        e.problems().forEach(problem -> warnings.add("it would not run here: " + problem));
      }
    }
    return Recorded.read(Source.of(title, record).root(new Problems()), false);
  }

  private String pageData() {
    boolean failed = "fail".equals(execution.value("status"));
    // Outputs in a run that failed before it began are those of an earlier run.
    boolean showsOutputs =
        PlotData.countOutputs(manifest.root()) > 0 && (recorded.observed() || !failed);
    boolean ran = execution.has("status") || showsOutputs;
    Section details = execution.section("sluice");
    Observation data =
        Observation.builder()
            .put("title", title)
            .put(
                "description",
                manifest.document().value("description") instanceof String text ? text : "")
            .put("status", failed ? "failed" : ran ? "succeeded" : "unrun")
            .put("errors", errors)
            .put("warnings", warnings)
            .put("runWarnings", details.texts("warnings"))
            .put("moreWarnings", details.flag("more-warnings", false))
            .put("totals", ComponentTotals.of(manifest, showsOutputs, recorded.fields()))
            .put("version", details.text("version").orElse(""))
            .put("started", details.text("started").orElse(""))
            .put("seconds", details.number("seconds").orElse(null))
            .put(
                "metrics",
                manifest.aggregation().map(Manifest.Aggregation::metrics).orElse(List.of()))
            .put("graph", graph.describeForPage())
            .put("json", graph.json())
            .put("mermaid", Mermaid.of(graph))
            .put("series", PlotData.of(manifest.root(), showsOutputs, recorded.fields()))
            .build();
    return Json.toText(StrictJson.of(data));
  }

  private static String fileName(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
